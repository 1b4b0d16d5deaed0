"""Aspirations turn a goal into a penalty; methods combine the penalties."""
