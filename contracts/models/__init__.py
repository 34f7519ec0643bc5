from contracts.models.boq import BoqItem
from contracts.models.clause import ClauseVersion
from contracts.models.components import Clearance, Component, ShareChange
from contracts.models.contract import Contract, ContractState, Extension
from contracts.models.links import SeriesLink
from contracts.models.plans import Activity, PlannedValue, WorkPlan
from contracts.models.running_bills import MaterialUse, Measurement, RunningBill

__all__ = [
    "Activity",
    "BoqItem",
    "ClauseVersion",
    "Clearance",
    "Component",
    "Contract",
    "ContractState",
    "Extension",
    "MaterialUse",
    "Measurement",
    "PlannedValue",
    "RunningBill",
    "SeriesLink",
    "ShareChange",
    "WorkPlan",
]
