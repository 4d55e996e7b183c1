"""Quizzes and exams."""
