"""The joint model: one Markov regime behind several series.

The names load on first use, so that importing the package does not cost numba.
"""

from typing import TYPE_CHECKING

from cliots_engine._lazy import lazy_names

if TYPE_CHECKING:
    from cliots_engine.switching.joint.adjustment import Adjustment
    from cliots_engine.switching.joint.filter import JointFilter, filter_joint, split_evidence
    from cliots_engine.switching.joint.fit import JointFit, fit_joint
    from cliots_engine.switching.joint.leading import Leading
    from cliots_engine.switching.joint.parameters import JointParameters
    from cliots_engine.switching.joint.recessions import RecessionModel, fit_recessions

__all__ = [
    "Adjustment",
    "JointFilter",
    "JointFit",
    "JointParameters",
    "Leading",
    "RecessionModel",
    "filter_joint",
    "fit_joint",
    "fit_recessions",
    "split_evidence",
]

__getattr__ = lazy_names(
    __name__,
    {
        "adjustment": ("Adjustment",),
        "filter": ("JointFilter", "filter_joint", "split_evidence"),
        "fit": ("JointFit", "fit_joint"),
        "leading": ("Leading",),
        "parameters": ("JointParameters",),
        "recessions": ("RecessionModel", "fit_recessions"),
    },
)


def __dir__() -> list[str]:
    return __all__
