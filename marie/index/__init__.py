"""Under which terms is a caption found? Deriving meanings and postings, here or on workers."""
