"""Decorators that fill a module's RIGHT and WRONG lists. All labels are model-labelled."""


def labels():
    """Two lists, and a decorator that adds to each."""
    rights, wrongs = [], []

    def right(exercise):
        def add(answer):
            rights.append((exercise, answer))
            return answer

        return add

    def wrong(exercise, phrase):
        def add(answer):
            wrongs.append((exercise, answer, phrase))
            return answer

        return add

    return rights, wrongs, right, wrong
