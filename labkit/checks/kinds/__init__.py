"""The kinds of exercise. Each plans its calls and judges what came back."""
