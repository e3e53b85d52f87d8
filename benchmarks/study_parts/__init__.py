"""The parts of study.py. Each has the functions measure, draw and summarize."""
