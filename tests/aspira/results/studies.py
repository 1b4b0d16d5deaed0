"""Illustrative studies with families, whose plans can be worked out by hand."""

PROJECTS = {
    "columns": ["Project", "Cost", "Helped", "Region", "Secret"],
    "rows": [
        ["Wells", 40, 90, "North", "s1"],
        ["Bridge", 70, 60, "South", "s2"],
        ["Clinic", 30, 80, "South", "s3"],
        ["Archive", 20, 5, "North", "s4"],
        ["Bees", 25, 50, "North", "s5"],
    ],
}


def projects(limit="sum(p.cost * fund[p] for p in projects) <= 100", **variable):
    """Within 100, Wells, Clinic and Bees help the most: 220 for 95."""
    return {
        "tables": {"projects": PROJECTS},
        "variables": {"fund": {"for": "p in projects", "type": "binary"} | variable},
        "constraints": {"limit": limit},
        "goals": {"helped": {"expr": "sum(p.helped * fund[p] for p in projects)", "sense": "max"}},
    }


def filled(tables, loops, most, **variable):
    """Every member of `make` is at its bound, `most`."""
    keys = ", ".join(loop.split()[0] for loop in loops.partition(" if ")[0].split(", "))
    return {
        "tables": tables,
        "variables": {"make": {"for": loops, "max": most} | variable},
        "goals": {"all": {"expr": f"sum(make[{keys}] for {loops})", "sense": "max"}},
    }


DEMAND = {
    "products": {
        "columns": ["Product", "Name", "Jan", "Feb", "Mar"],
        "rows": [["T", "Tables", 5, 0, 7], ["C,1", "Chairs", 20, 30, 1500]],
        "label": "Name",
    },
    "months": ["Jan", "Feb", "Mar"],
}
GRID = filled(DEMAND, "p in products, m in months", "p[m]", label="Production", unit="pieces")
SPARSE = filled(DEMAND, "p in products, m in months if p[m] > 0", "p[m]")
