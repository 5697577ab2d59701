"""Alembic's entry point. The catalogue hands it a connection that is already in a transaction.

To draft a migration: alembic -x db=vacuum.db revision --autogenerate --rev-id 0002 -m "..."
"""

from alembic import context
from sqlalchemy import URL, Connection, create_engine

from catalogue.store.schema import metadata


def migrate(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    path = context.get_x_argument(as_dictionary=True)["db"]
    with create_engine(URL.create("sqlite", database=path)).begin() as opened:
        migrate(opened)
