"""Norms, budgets, safety rules and classes. Only the standard library is imported here."""

from talud.standards.assembly import (
    AssembledMechanism,
    AssembledSection,
    AssembledTrajectory,
    SectionProbability,
    assemble_mechanism,
    assemble_trajectory,
)
from talud.standards.budgets import DEFAULT_BUDGETS
from talud.standards.classes import Norms
from talud.standards.factors import Analysis, MaterialFactors, ModelFactor
from talud.standards.length_effect import LengthEffect
from talud.standards.norms import format_norm, parse_norm
from talud.standards.published_rules import (
    COVER_RULE_IN_FORCE,
    COVER_RULE_PROPOSED,
    DEFAULT_RULE,
    RULES,
    safety_rule,
)
from talud.standards.requirement import MECHANISMS, Requirement, Target
from talud.standards.rule import RuleVerdict, SafetyRule
from talud.standards.scenarios import CombinedScenarios, combine_scenarios, scenario_weights

__all__ = [
    "COVER_RULE_IN_FORCE",
    "COVER_RULE_PROPOSED",
    "DEFAULT_BUDGETS",
    "DEFAULT_RULE",
    "MECHANISMS",
    "RULES",
    "Analysis",
    "AssembledMechanism",
    "AssembledSection",
    "AssembledTrajectory",
    "CombinedScenarios",
    "LengthEffect",
    "MaterialFactors",
    "ModelFactor",
    "Norms",
    "Requirement",
    "RuleVerdict",
    "SafetyRule",
    "SectionProbability",
    "Target",
    "assemble_mechanism",
    "assemble_trajectory",
    "combine_scenarios",
    "format_norm",
    "parse_norm",
    "safety_rule",
    "scenario_weights",
]
