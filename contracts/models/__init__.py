from contracts.models.amendments import Amendment
from contracts.models.boq import BoqItem, Consumption
from contracts.models.clause import ClauseVersion, RetiredClause
from contracts.models.components import Clearance, Component, ShareChange
from contracts.models.contract import Contract, ContractState, Extension
from contracts.models.enclosures import Enclosure
from contracts.models.links import SeriesLink
from contracts.models.notices import Notice
from contracts.models.plans import Activity, PlanLine, PlannedValue, SignedScan, WorkPlan
from contracts.models.running_bills import (
    BillLine,
    MaterialUse,
    Measurement,
    OpeningQuantity,
    Recalculation,
    RunningBill,
    StatedFigure,
)

__all__ = [
    "Activity",
    "Amendment",
    "BillLine",
    "BoqItem",
    "ClauseVersion",
    "Clearance",
    "Component",
    "Consumption",
    "Contract",
    "ContractState",
    "Enclosure",
    "Extension",
    "MaterialUse",
    "Measurement",
    "Notice",
    "OpeningQuantity",
    "PlanLine",
    "PlannedValue",
    "Recalculation",
    "RetiredClause",
    "RunningBill",
    "SeriesLink",
    "ShareChange",
    "SignedScan",
    "StatedFigure",
    "WorkPlan",
]
