"""The joint model: one Markov regime behind several series."""

from cliots_engine.switching.joint.filter import JointFilter, filter_joint, split_evidence
from cliots_engine.switching.joint.fit import JointFit, fit_joint
from cliots_engine.switching.joint.parameters import JointParameters

__all__ = [
    "JointFilter",
    "JointFit",
    "JointParameters",
    "filter_joint",
    "fit_joint",
    "split_evidence",
]
