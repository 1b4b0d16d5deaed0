"""Jobs that can be stopped, and the figures of one that runs."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("stopped", sa.Boolean, nullable=False, server_default=sa.false()))
    for name in ("score", "gap", "seconds"):
        op.add_column("jobs", sa.Column(name, sa.Double))
