"""Rounds, and the order of answers. All that is stored so far is of the first round."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for table in ("interviews", "answers"):
        op.add_column(table, sa.Column("round", sa.Integer, nullable=False, server_default="1"))
    op.add_column("answers", sa.Column("turn", sa.Integer, nullable=False, server_default="0"))
    op.create_table(
        "rounds",
        sa.Column("study_id", sa.String(32), nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("started", sa.DateTime(timezone=True), nullable=False),
        sa.Column("show_group", sa.Boolean, nullable=False),
        sa.Column("removals", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("study_id", "number", name="pk_rounds"),
        sa.ForeignKeyConstraint(["study_id"], ["studies.id"], name="fk_rounds_studies", ondelete="CASCADE"),
    )
    _of_interviews("past_interviews", ["round"], sa.Column("version", sa.Integer, nullable=False))
    _of_interviews(
        "past_answers",
        ["question_id", "round"],
        sa.Column("question_id", sa.String(64), nullable=False),
        sa.Column("value", sa.Text, nullable=False),
    )


def _of_interviews(name: str, key: list[str], *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("interview_id", sa.String(32), nullable=False),
        sa.Column("round", sa.Integer, nullable=False),
        *columns,
        sa.PrimaryKeyConstraint("interview_id", *key, name=f"pk_{name}"),
        sa.ForeignKeyConstraint(
            ["interview_id"], ["interviews.id"], name=f"fk_{name}_interviews", ondelete="CASCADE"
        ),
    )
