"""The SQLite file: the only part of the package that knows SQLAlchemy."""
