"""From a study's document to one model in arrays."""

from aspira.study.compile.model.build import CompiledStudy, compile_document

__all__ = ["CompiledStudy", "compile_document"]
