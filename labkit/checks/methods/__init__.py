"""Did the draws come about by the method that the exercise teaches?"""
