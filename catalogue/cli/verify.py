from dataclasses import asdict

import typer

from catalogue.api import Catalogue
from catalogue.cli.options import Db, Jobs, Json, Scheduler
from catalogue.cli.output import complain, print_json


def command(
    jobs: Jobs = None, scheduler: Scheduler = None, db: Db = None, json: Json = False
) -> None:
    """Prove the catalogue complete, and check every row against its edges.

    Exits with 1, and names the row, if one is missing, doubled or altered.

    Example: catalogue verify --db vacuum.db
    """
    with Catalogue(db) as catalogue:
        result = catalogue.verify(jobs=jobs, scheduler=scheduler, progress=True)
    if json:
        problems = [asdict(problem) for problem in result.problems]
        orders = [{"loops": loops, "topologies": size} for loops, size in result.orders.items()]
        families = [
            {"family": family, "loops": loops, "topologies": size}
            for family, sizes in result.families.items()
            for loops, size in sizes.items()
        ]
        summary = {"ok": bool(result), "rows": result.rows, "orders": orders}
        print_json(
            summary | {"problems": problems, "families": families, "integrals": result.integrals}
        )
    elif result:
        complete = ", ".join(map(str, result.orders)) or "none"
        print(f"ok: all {result.rows} rows are right. Loop orders proven complete: {complete}")
        for family, sizes in result.families.items():
            print(f"With {family}: {', '.join(map(str, sizes))}")
        if result.integrals:
            print(f"Stored values of integrals, all as they were written: {result.integrals}")
    else:
        print(*result.problems, sep="\n")
    if not result:
        advice = (
            ". Delete the rows that are altered or doubled, and `catalogue build` will restore "
            "what is missing"
        )
        of_topologies = any(problem.kind != "value" for problem in result.problems)
        complain(f"{catalogue.path} does not verify{advice if of_topologies else ''}")
        raise typer.Exit(1)
