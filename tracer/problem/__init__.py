"""Problems and exercises: the model, its readers and its standard forms."""
