"""The checks of the exercises: a module for each chapter, and a public function for each exercise.

These files hold the answers. A check takes what the student passes to `check`, and raises
`WrongAnswer` with a message that says what is wrong, but not what is right.
"""
