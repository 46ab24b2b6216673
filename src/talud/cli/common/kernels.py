"""Says so when the first run has to compile."""

from talud.cli.common.output import note


def prepare() -> None:
    from talud.stability.warm_up import prepare_kernels

    prepare_kernels(
        lambda: note("Compiling the kernels. This happens once, and takes a minute or two.")
    )
