"""Problems that an exercise gives as matrices or tables, and not as text."""
