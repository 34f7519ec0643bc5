from django.utils.translation import gettext_lazy as _

from common.sheets import Column
from common.sheets.grid import Importer

ACTIVITY = Column("activity", _("Activity"), ["name of activity*", "activity name"])
PARAMETERS = Column("parameters", _("Physical parameters"), required=False)
PART = Column("part", _("Part"), ["boq part", "schedule"], required=False)
NUMBER = Column(
    "number", _("BOQ item no."), ["boq item number", "item no", "item number", "boq no", "boq item", "item"]
)
BRIEF = Column("brief", _("Brief of BOQ item"), ["description*", "brief*", "particulars"], required=False)
QUANTITY = Column("quantity", _("Quantity for this activity"), ["qty", "quantity*", "qty*"])
RATE = Column("rate", _("Rate (₹)"), ["rate*"], required=False)

FOR_A_PLAN = [ACTIVITY, PARAMETERS, PART, NUMBER, BRIEF, QUANTITY, RATE]
FOR_AN_ACTIVITY = [Column(ACTIVITY.key, ACTIVITY.label, ACTIVITY.names, required=False), *FOR_A_PLAN[2:]]

# Only for the eye: these are worked out afresh, so nobody is warned that they were not read.
IN_BOQ = Column("boq", _("In the BOQ"))
UNIT = Column("unit", _("Unit"))
AMOUNT = Column("amount", _("Amount (₹)"), ["amount*"])
LEFT = Column("left", _("Left to plan (₹)"))
DERIVED = [
    IN_BOQ,
    UNIT,
    AMOUNT,
    LEFT,
    Column("serial", "S. no.", ["sl no", "sr no"]),
    Column("total", "Total", ["total*"]),
]

IMPORTER = Importer(FOR_A_PLAN, found_only=[Column("value", _("Planned value"))])
