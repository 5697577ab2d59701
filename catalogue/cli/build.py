import sys
from typing import Annotated

import typer

from catalogue.api import Catalogue
from catalogue.cli.options import Db, Jobs, Json
from catalogue.cli.output import print_json


def command(
    loops: Annotated[int, typer.Option(metavar="L", help="The highest loop order.")],
    jobs: Jobs = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Store every topology from 0 to L loops.

    Only what is missing is computed, so an interrupted build goes on where it stopped.

    Example: catalogue build --loops 6
    """
    with Catalogue(db) as catalogue:
        sizes = catalogue.build(loops, jobs=jobs, progress=True)
    if json:
        for order, size in sizes.items():
            print_json({"loops": order, "topologies": size})
    else:
        print("loops  topologies")
        for order, size in sizes.items():
            print(f"{order:>5}  {size:>10}")
        print(f"stored in {catalogue.path}", file=sys.stderr)
