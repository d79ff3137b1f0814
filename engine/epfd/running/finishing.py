"""The last step of a run: each cell's CDF goes into the result file."""

from contextlib import suppress

from epfd.errors import RunError
from epfd.statistics.cellwise import cell_losses, cell_quantiles
from epfd.store.layout import CDF_PERCENT, CellCdfs
from epfd.store.stored import Stored
from epfd.store.writer import Writer


def finish(writer: Writer, *, complete: bool) -> Stored:
    """Compute the CDFs of the trials so far, and store them."""
    stored = writer.stored()
    cdfs = CellCdfs(cell_quantiles(stored, None, CDF_PERCENT), cell_losses(stored, None).percent)
    return writer.finish(cdfs, complete=complete)


def leave_partial(writer: Writer) -> None:
    """Finish an interrupted run as far as that can be done. On a full disk the file stays as it is, and is valid."""
    if writer.can_finish:
        with suppress(RunError):
            finish(writer, complete=False)
