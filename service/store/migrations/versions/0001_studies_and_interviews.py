"""Studies, their versions, interviews and answers."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "studies",
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_studies"),
        sa.UniqueConstraint("id", name="uq_studies_id"),
    )
    op.create_table(
        "versions",
        sa.Column("study_id", sa.String(32), nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("created", sa.DateTime(timezone=True), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("groundwork", sa.Text, nullable=False),
        sa.Column("outline", sa.Text, nullable=False),
        sa.Column("labels", sa.Text, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("study_id", "version", name="pk_versions"),
        sa.ForeignKeyConstraint(["study_id"], ["studies.id"], name="fk_versions_studies", ondelete="CASCADE"),
    )
    op.create_table(
        "interviews",
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("study_id", sa.String(32), nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("person", sa.Text, nullable=False),
        sa.Column("person_key", sa.String(64), nullable=False),
        sa.Column("token_hash", sa.String(64)),
        sa.Column("updated", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_interviews"),
        sa.UniqueConstraint("id", name="uq_interviews_id"),
        sa.UniqueConstraint("token_hash", name="uq_interviews_token_hash"),
        sa.UniqueConstraint("study_id", "person_key", name="uq_interviews_study_id_person_key"),
        sa.ForeignKeyConstraint(
            ["study_id", "version"],
            ["versions.study_id", "versions.version"],
            name="fk_interviews_versions",
            ondelete="CASCADE",
        ),
    )
    op.create_table(
        "answers",
        sa.Column("interview_id", sa.String(32), nullable=False),
        sa.Column("question_id", sa.String(64), nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("interview_id", "question_id", name="pk_answers"),
        sa.ForeignKeyConstraint(
            ["interview_id"], ["interviews.id"], name="fk_answers_interviews", ondelete="CASCADE"
        ),
    )
