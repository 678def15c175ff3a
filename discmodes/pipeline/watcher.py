"""How the pipeline tells of its work, without knowing who listens."""


class Watcher:
    """This one is silent."""

    def progress(self, text: str) -> None:
        """What is being done now."""

    def note(self, text: str) -> None:
        """What has been done."""

    def warn(self, text: str) -> None:
        """What the user must know."""
