from decimal import Decimal

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import common.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("common", "0001_initial"),
        ("indices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Activity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("number", models.PositiveIntegerField(verbose_name="serial number")),
                ("name", models.CharField(max_length=300, verbose_name="name of activity")),
                (
                    "parameters",
                    models.CharField(blank=True, max_length=500, verbose_name="physical parameters"),
                ),
                ("first_month", models.DateField(null=True, verbose_name="first month")),
                ("last_month", models.DateField(null=True, verbose_name="last month")),
            ],
            options={
                "verbose_name_plural": "activities",
                "ordering": ["number", "id"],
            },
        ),
        migrations.CreateModel(
            name="BoqItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("position", models.PositiveIntegerField(default=0)),
                ("part", models.CharField(blank=True, max_length=200, verbose_name="part")),
                ("number", models.CharField(blank=True, max_length=50, verbose_name="item number")),
                ("description", models.TextField(verbose_name="description")),
                ("unit", models.CharField(blank=True, max_length=50, verbose_name="unit")),
                ("quantity", common.fields.ExactField(verbose_name="quantity")),
                ("rate", common.fields.ExactField(verbose_name="rate (₹)")),
                ("amount", common.fields.MoneyField(verbose_name="amount (₹)")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("original", "In the agreement"),
                            ("variation", "Sanctioned variation"),
                            ("extra", "Extra item at current rates"),
                        ],
                        default="original",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "sanction",
                    models.CharField(blank=True, max_length=200, verbose_name="sanction's number and date"),
                ),
            ],
            options={
                "ordering": ["position", "id"],
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("category", models.CharField(blank=True, max_length=50, verbose_name="category of work")),
                (
                    "has_clause",
                    models.BooleanField(default=True, verbose_name="the agreement has this clause"),
                ),
                ("name", models.CharField(max_length=500, verbose_name="name of work")),
                ("contractor", models.CharField(max_length=200, verbose_name="contractor")),
                (
                    "package_number",
                    models.CharField(blank=True, max_length=100, verbose_name="package number"),
                ),
                ("agreement_number", models.CharField(max_length=100, verbose_name="agreement number")),
                ("value", common.fields.MoneyField(verbose_name="contract value (₹)")),
                (
                    "tender_percent",
                    common.fields.ExactField(
                        default=Decimal("0"), verbose_name="tender premium or discount (%)"
                    ),
                ),
                (
                    "cpoh_percent",
                    common.fields.ExactField(
                        default=Decimal("0"),
                        verbose_name="contractor's profit and overheads in the rates (%)",
                    ),
                ),
                (
                    "seigniorage_percent",
                    common.fields.ExactField(
                        default=Decimal("0"), verbose_name="seigniorage and other reimbursables (%)"
                    ),
                ),
                ("gst_percent", common.fields.ExactField(default=Decimal("0"), verbose_name="GST (%)")),
                (
                    "provision",
                    common.fields.MoneyField(
                        blank=True, null=True, verbose_name="estimate's provision for adjustment (₹)"
                    ),
                ),
                (
                    "estimate_sanctioned",
                    models.DateField(blank=True, null=True, verbose_name="estimate sanctioned on"),
                ),
                (
                    "tender_invited",
                    models.DateField(blank=True, null=True, verbose_name="tenders invited on"),
                ),
                ("bids_due", models.DateField(blank=True, null=True, verbose_name="last date for bids")),
                (
                    "bids_opened",
                    models.DateField(blank=True, null=True, verbose_name="technical bids opened on"),
                ),
                (
                    "negotiated",
                    models.DateField(blank=True, null=True, verbose_name="offer changed by negotiation on"),
                ),
                ("accepted", models.DateField(blank=True, null=True, verbose_name="tender accepted on")),
                ("start", models.DateField(verbose_name="start")),
                ("completion", models.DateField(verbose_name="original completion date")),
                ("completed", models.DateField(blank=True, null=True, verbose_name="actually completed on")),
                (
                    "terminated",
                    models.DateField(blank=True, null=True, verbose_name="terminated unfinished on"),
                ),
                (
                    "ending_order",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="completion certificate or termination order"
                    ),
                ),
                (
                    "penalty_levied",
                    models.BooleanField(default=False, verbose_name="penalty levied for delay"),
                ),
                (
                    "penalty_order",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="order that levied the penalty"
                    ),
                ),
                ("settings", models.JSONField(blank=True, default=dict, verbose_name="settings")),
                (
                    "settings_reason",
                    models.CharField(blank=True, max_length=500, verbose_name="reason for the settings"),
                ),
                (
                    "shares_authority",
                    models.CharField(blank=True, max_length=500, verbose_name="authority for the shares"),
                ),
                (
                    "paid_before",
                    common.fields.MoneyField(
                        default=Decimal("0"), verbose_name="adjustment already paid outside Samayojan (₹)"
                    ),
                ),
                (
                    "paid_before_reference",
                    models.CharField(blank=True, max_length=500, verbose_name="vouchers for that adjustment"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RetiredClause",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=50, unique=True)),
            ],
        ),
        migrations.CreateModel(
            name="ClauseVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=50)),
                ("version", models.PositiveIntegerField()),
                ("name", models.CharField(max_length=200)),
                ("definition", models.TextField()),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                (
                    "kept_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Component",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("kind", models.CharField(max_length=50, verbose_name="kind")),
                ("share", common.fields.ExactField(blank=True, null=True, verbose_name="share (%)")),
                (
                    "break_up",
                    common.fields.ExactField(
                        blank=True, null=True, verbose_name="part of the last column (%)"
                    ),
                ),
                (
                    "initial_rate",
                    common.fields.ExactField(blank=True, null=True, verbose_name="rate in the estimate"),
                ),
                ("base_price", common.fields.ExactField(blank=True, null=True, verbose_name="base price")),
                (
                    "pipe_rate",
                    common.fields.ExactField(
                        blank=True, null=True, verbose_name="agreement's pipe rate (₹ a metre)"
                    ),
                ),
                (
                    "kg_per_m",
                    common.fields.ExactField(blank=True, null=True, verbose_name="weight (kg a metre)"),
                ),
                (
                    "weight_source",
                    models.CharField(blank=True, max_length=200, verbose_name="source of the weight"),
                ),
                (
                    "issued_by_department",
                    models.BooleanField(default=False, verbose_name="issued by the department"),
                ),
                (
                    "series",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="components",
                        to="indices.series",
                        verbose_name="series",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Clearance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("period", models.DateField(verbose_name="period")),
                (
                    "outcome",
                    models.CharField(
                        choices=[("cleared", "Cleared"), ("refused", "Refused")],
                        max_length=10,
                        verbose_name="outcome",
                    ),
                ),
                ("quantity", common.fields.ExactField(blank=True, null=True, verbose_name="quantity")),
                (
                    "vouchers",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="vouchers from authorised dealers"
                    ),
                ),
                (
                    "programme_check",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="check of progress against the programme"
                    ),
                ),
                (
                    "approval",
                    models.CharField(
                        blank=True,
                        max_length=500,
                        verbose_name="prior approval of the tender-accepting authority",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=500, verbose_name="reason for refusing")),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="clearances",
                        to="contracts.component",
                    ),
                ),
            ],
            options={
                "ordering": ["period", "id"],
            },
        ),
        migrations.CreateModel(
            name="Consumption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("coefficient", common.fields.ExactField(verbose_name="consumption coefficient")),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="consumptions",
                        to="contracts.component",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="consumptions",
                        to="contracts.boqitem",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ContractState",
            fields=[
                (
                    "contract",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="state",
                        serialize=False,
                        to="contracts.contract",
                    ),
                ),
                ("inputs", models.PositiveIntegerField(default=0)),
                ("billed", models.BooleanField(default=False)),
                ("closed", models.BooleanField(default=False)),
            ],
        ),
        migrations.AddField(
            model_name="contract",
            name="clause",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="contracts",
                to="contracts.clauseversion",
                verbose_name="clause",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="office",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="contracts",
                to="accounts.office",
                verbose_name="division",
            ),
        ),
        migrations.AddField(
            model_name="component",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="components",
                to="contracts.contract",
            ),
        ),
        migrations.AddField(
            model_name="boqitem",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="items", to="contracts.contract"
            ),
        ),
        migrations.CreateModel(
            name="Amendment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                (
                    "section",
                    models.CharField(
                        choices=[
                            ("terms", "Agreement and dates"),
                            ("components", "Components and shares"),
                            ("settings", "Readings"),
                            ("opening", "Opening position"),
                        ],
                        max_length=12,
                        verbose_name="what it changes",
                    ),
                ),
                ("reason", models.CharField(max_length=1000, verbose_name="reason")),
                ("before", models.JSONField()),
                ("after", models.JSONField()),
                ("differences", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                ("proposed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Waiting for the EE"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="pending",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                ("remarks", models.CharField(blank=True, max_length=1000, verbose_name="remarks")),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="contracts.contract",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Enclosure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record", models.CharField(max_length=80)),
                ("label", models.CharField(max_length=100, verbose_name="what it is")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="enclosures",
                        to="contracts.contract",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="common.attachment",
                        verbose_name="file",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Extension",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("until", models.DateField(verbose_name="extended until")),
                ("contractor_at_fault", models.BooleanField(verbose_name="contractor at fault")),
                ("order", models.CharField(max_length=200, verbose_name="order's number and date")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="extensions",
                        to="contracts.contract",
                    ),
                ),
            ],
            options={
                "ordering": ["until"],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("subject", models.CharField(max_length=300, verbose_name="price or wage that changed")),
                ("aware_on", models.DateField(verbose_name="contractor became aware on")),
                ("given_on", models.DateField(verbose_name="notice given on")),
                ("reference", models.CharField(blank=True, max_length=200, verbose_name="letter's number")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="contracts.contract",
                    ),
                ),
            ],
            options={
                "ordering": ["given_on", "id"],
            },
        ),
        migrations.CreateModel(
            name="PlanLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("part", models.TextField(blank=True)),
                ("number", models.TextField(blank=True)),
                ("description", models.TextField()),
                ("unit", models.TextField(blank=True)),
                ("quantity", common.fields.ExactField()),
                ("rate", common.fields.ExactField()),
                ("amount", common.fields.MoneyField()),
                ("months", models.JSONField(default=dict)),
                (
                    "activity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="contracts.activity",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="plan_lines",
                        to="contracts.boqitem",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="PlannedValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField()),
                ("value", common.fields.MoneyField()),
                (
                    "activity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="values",
                        to="contracts.activity",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RunningBill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("number", models.CharField(max_length=200, verbose_name="RA bill number")),
                ("date", models.DateField(verbose_name="date of the bill")),
                (
                    "basis",
                    models.CharField(
                        choices=[("up_to_date", "Up to date"), ("since_previous", "Since the previous bill")],
                        default="since_previous",
                        max_length=20,
                        verbose_name="figures are",
                    ),
                ),
                ("opening", models.BooleanField(default=False, verbose_name="opening position")),
                ("paid", models.DateField(blank=True, null=True, verbose_name="paid on")),
                (
                    "advance_granted",
                    common.fields.MoneyField(
                        default=Decimal("0"), verbose_name="secured advance granted (₹)"
                    ),
                ),
                (
                    "advance_recovered",
                    common.fields.MoneyField(
                        default=Decimal("0"), verbose_name="secured advance recovered (₹)"
                    ),
                ),
                ("gross", common.fields.MoneyField(blank=True, null=True, verbose_name="gross amount (₹)")),
                (
                    "cpoh",
                    common.fields.MoneyField(
                        default=Decimal("0"), verbose_name="contractor's profit and overheads (₹)"
                    ),
                ),
                (
                    "premium",
                    common.fields.MoneyField(default=Decimal("0"), verbose_name="tender premium (₹)"),
                ),
                (
                    "reimbursables",
                    common.fields.MoneyField(default=Decimal("0"), verbose_name="reimbursables (₹)"),
                ),
                ("first_day", models.DateField(blank=True, null=True, verbose_name="period from")),
                ("last_day", models.DateField(blank=True, null=True, verbose_name="period until")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="running_bills",
                        to="contracts.contract",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="common.attachment",
                        verbose_name="imported from",
                    ),
                ),
            ],
            options={
                "ordering": ["-opening", "date", "id"],
            },
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("measured_on", models.DateField(verbose_name="date of measurement")),
                ("executed_on", models.DateField(blank=True, null=True, verbose_name="date of execution")),
                ("mb_number", models.CharField(blank=True, max_length=50, verbose_name="MB number")),
                ("mb_page", models.CharField(blank=True, max_length=50, verbose_name="MB page")),
                ("extra", models.BooleanField(default=False, verbose_name="extra item")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("work", "Work measured"),
                            ("correction", "Correction"),
                            ("rate", "Change of rate on the earlier quantity"),
                            ("difference", "Difference from quantity × rate"),
                        ],
                        default="work",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("quantity", common.fields.ExactField(default=Decimal("0"), verbose_name="quantity")),
                ("rate", common.fields.ExactField(blank=True, null=True, verbose_name="rate (₹)")),
                ("amount", common.fields.MoneyField(verbose_name="amount (₹)")),
                ("earlier_quantity", common.fields.ExactField(blank=True, null=True)),
                ("earlier_rate", common.fields.ExactField(blank=True, null=True)),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="contracts.boqitem",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="contracts.runningbill",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="MaterialUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("used_on", models.DateField(verbose_name="date of use or delivery")),
                ("executed_on", models.DateField(blank=True, null=True, verbose_name="date of execution")),
                ("quantity", common.fields.ExactField(verbose_name="quantity")),
                (
                    "issued_by_department",
                    models.BooleanField(default=False, verbose_name="issued by the department"),
                ),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="contracts.component",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="materials",
                        to="contracts.runningbill",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BillLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("measured_on", models.DateField(verbose_name="date of measurement")),
                ("executed_on", models.DateField(blank=True, null=True, verbose_name="date of execution")),
                ("mb_number", models.CharField(blank=True, max_length=50, verbose_name="MB number")),
                ("mb_page", models.CharField(blank=True, max_length=50, verbose_name="MB page")),
                ("extra", models.BooleanField(default=False, verbose_name="extra item")),
                ("quantity", common.fields.ExactField(blank=True, null=True, verbose_name="quantity")),
                ("rate", common.fields.ExactField(blank=True, null=True, verbose_name="rate (₹)")),
                ("amount", common.fields.MoneyField(blank=True, null=True, verbose_name="amount (₹)")),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="contracts.boqitem",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="contracts.runningbill",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SeriesLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("first_month", models.DateField(verbose_name="from the month")),
                ("factor", common.fields.ExactField(verbose_name="linking factor")),
                ("authority", models.CharField(max_length=500, verbose_name="authority")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="links",
                        to="contracts.contract",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="indices.series",
                        verbose_name="series",
                    ),
                ),
                (
                    "successor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="indices.series",
                        verbose_name="successor",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ShareChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("first_day", models.DateField(verbose_name="for periods beginning on or after")),
                ("share", common.fields.ExactField(verbose_name="share (%)")),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="share_changes",
                        to="contracts.component",
                    ),
                ),
            ],
            options={
                "ordering": ["first_day"],
            },
        ),
        migrations.CreateModel(
            name="SignedScan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(max_length=50)),
                ("fingerprint", models.CharField(max_length=64)),
                ("attached_at", models.DateTimeField(auto_now_add=True)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signed_scans",
                        to="contracts.contract",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="common.attachment"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="WorkPlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("number", models.PositiveIntegerField(default=1, verbose_name="version of the plan")),
                (
                    "reason",
                    models.CharField(blank=True, max_length=500, verbose_name="reason for the revision"),
                ),
                ("agreed_on", models.DateField(blank=True, null=True, verbose_name="agreed on")),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="letter or minutes of the agreement"
                    ),
                ),
                (
                    "tender_percent",
                    common.fields.ExactField(
                        default=Decimal("0"), verbose_name="tender premium or discount (%)"
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="contracts.contract",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.AddField(
            model_name="activity",
            name="plan",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="activities",
                to="contracts.workplan",
            ),
        ),
        migrations.AddConstraint(
            model_name="clauseversion",
            constraint=models.UniqueConstraint(
                condition=models.Q(("office", None)), fields=("key", "version"), name="one_clause_a_version"
            ),
        ),
        migrations.AddConstraint(
            model_name="consumption",
            constraint=models.UniqueConstraint(
                fields=("item", "component"), name="one_coefficient_a_material"
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.UniqueConstraint(
                fields=("office", "agreement_number"), name="one_contract_an_agreement"
            ),
        ),
        migrations.AddConstraint(
            model_name="component",
            constraint=models.UniqueConstraint(fields=("contract", "name"), name="one_component_a_name"),
        ),
        migrations.AddConstraint(
            model_name="amendment",
            constraint=models.UniqueConstraint(fields=("contract", "number"), name="one_amendment_a_number"),
        ),
        migrations.AddConstraint(
            model_name="extension",
            constraint=models.UniqueConstraint(fields=("contract", "until"), name="one_extension_a_day"),
        ),
        migrations.AddConstraint(
            model_name="plannedvalue",
            constraint=models.UniqueConstraint(fields=("activity", "month"), name="one_value_a_month"),
        ),
        migrations.AddConstraint(
            model_name="runningbill",
            constraint=models.UniqueConstraint(fields=("contract", "number"), name="one_ra_bill_a_number"),
        ),
        migrations.AddIndex(
            model_name="measurement",
            index=models.Index(
                fields=["bill", "measured_on", "executed_on", "extra", "amount"], name="work_by_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="serieslink",
            constraint=models.UniqueConstraint(fields=("contract", "series"), name="one_link_a_series"),
        ),
        migrations.AddConstraint(
            model_name="sharechange",
            constraint=models.UniqueConstraint(fields=("component", "first_day"), name="one_share_a_day"),
        ),
        migrations.AddConstraint(
            model_name="workplan",
            constraint=models.UniqueConstraint(fields=("contract", "number"), name="one_plan_a_number"),
        ),
        migrations.AddConstraint(
            model_name="workplan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("agreed_on", None)), fields=("contract",), name="one_draft_plan"
            ),
        ),
    ]
