from decimal import Decimal

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import common.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("common", "0001_initial"),
        ("contracts", "0001_initial"),
        ("indices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Accrual",
            fields=[
                (
                    "contract",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="accrual",
                        serialize=False,
                        to="contracts.contract",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("priced", "Priced"),
                            ("unpriced", "Cannot be priced"),
                            ("not_eligible", "The clause does not apply"),
                            ("closed", "Account closed"),
                        ],
                        default="priced",
                        max_length=12,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("through", models.DateField(null=True)),
                ("up_to_date", common.fields.MoneyField(default=Decimal("0"))),
                ("in_approval", common.fields.MoneyField(default=Decimal("0"))),
                ("amount", common.fields.MoneyField(default=Decimal("0"))),
                ("since", models.DateField(null=True)),
                ("held", common.fields.MoneyField(default=Decimal("0"))),
                ("provisional", models.BooleanField(default=False)),
                ("waiting_periods", models.PositiveIntegerField(default=0)),
                ("waiting_since", models.DateField(null=True)),
                ("owed", common.fields.MoneyField(default=Decimal("0"))),
                ("work_to_pay", common.fields.MoneyField(null=True)),
                ("inputs", models.PositiveIntegerField()),
                ("changes_on", models.DateField(null=True)),
                ("refreshed_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="MissingFigure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first", models.DateField()),
                ("last", models.DateField()),
                ("why", models.CharField(max_length=12)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="missing_figures",
                        to="contracts.contract",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="indices.series"
                    ),
                ),
            ],
            options={
                "ordering": ["series_id", "first"],
            },
        ),
        migrations.CreateModel(
            name="Scrutiny",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("claim", "A contractor's claim"), ("paid", "A bill that was paid by hand")],
                        max_length=10,
                        verbose_name="what is checked",
                    ),
                ),
                ("reference", models.CharField(max_length=200, verbose_name="its number and date")),
                ("claimed", common.fields.MoneyField(verbose_name="their amount (₹)")),
                ("ours", common.fields.MoneyField(verbose_name="our amount (₹)")),
                ("report_json", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True)),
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
                        related_name="scrutinies",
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
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "scrutinies",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="AccrualSeries",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stamp", models.PositiveBigIntegerField()),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="contracts.contract"
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="indices.series",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["series", "stamp"], name="oversight_a_series__780121_idx")],
            },
        ),
    ]
