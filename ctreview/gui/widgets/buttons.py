"""The row of buttons at the foot of a dialog."""

from PyQt6.QtWidgets import QDialog, QDialogButtonBox


class DialogButtons(QDialogButtonBox):
    """The dialog's Cancel, and `ok`, which accepts it and may have a `title` of its own."""

    def __init__(self, dialog: QDialog, title: str = "") -> None:
        kinds = QDialogButtonBox.StandardButton
        super().__init__(kinds.Cancel if title else kinds.Ok | kinds.Cancel)
        self.ok = self.addButton(title, self.ButtonRole.AcceptRole) if title else self.button(kinds.Ok)
        self.accepted.connect(dialog.accept)
        self.rejected.connect(dialog.reject)

    def keep_enter_for_ok(self) -> None:
        """Keep Enter from cancelling the dialog while `ok` is disabled."""
        for button in self.buttons():
            button.setAutoDefault(False)
        self.ok.setDefault(True)
