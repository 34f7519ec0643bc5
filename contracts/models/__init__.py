from contracts.models.amendments import Amendment
from contracts.models.enclosures import Enclosure
from contracts.models.notices import Notice
from contracts.models.boq import BoqItem, Consumption
from contracts.models.clause import ClauseVersion, RetiredClause
from contracts.models.components import Clearance, Component, ShareChange
from contracts.models.contract import Contract, ContractState, Extension
from contracts.models.links import SeriesLink
from contracts.models.plans import Activity, PlanLine, PlannedValue, SignedScan, WorkPlan
from contracts.models.running_bills import BillLine, MaterialUse, Measurement, RunningBill

__all__ = [
    "Amendment",
    "Enclosure",
    "Notice",
    "Activity",
    "BillLine",
    "BoqItem",
    "ClauseVersion",
    "Clearance",
    "Component",
    "Consumption",
    "Contract",
    "ContractState",
    "Extension",
    "MaterialUse",
    "Measurement",
    "PlanLine",
    "PlannedValue",
    "RetiredClause",
    "RunningBill",
    "SeriesLink",
    "ShareChange",
    "SignedScan",
    "WorkPlan",
]
