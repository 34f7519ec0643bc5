import uuid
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
        ("contracts", "0001_initial"),
        ("indices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Authority",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ("certificate_der", models.BinaryField()),
                ("locked_key", models.BinaryField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Bill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("token", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("number", models.CharField(blank=True, db_index=True, max_length=50, verbose_name="number")),
                ("year", models.CharField(blank=True, max_length=7, verbose_name="financial year")),
                ("serial", models.PositiveIntegerField(null=True)),
                ("revision", models.PositiveIntegerField(default=1)),
                ("dated", models.DateField(null=True, verbose_name="submitted on")),
                ("turns", models.CharField(blank=True, max_length=100)),
                ("through", models.DateField(verbose_name="cut-off")),
                ("final", models.BooleanField(default=False, verbose_name="final bill")),
                ("gst_percent", common.fields.ExactField(blank=True, null=True, verbose_name="GST (%)")),
                (
                    "claimed",
                    common.fields.MoneyField(blank=True, null=True, verbose_name="contractor's claim (₹)"),
                ),
                ("remarks", models.TextField(blank=True, verbose_name="remarks")),
                ("up_to_date", common.fields.MoneyField(verbose_name="up to date (₹)")),
                ("net", common.fields.MoneyField(verbose_name="net (₹)")),
                ("gst", common.fields.MoneyField(default=Decimal("0"), verbose_name="GST (₹)")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In approval"),
                            ("returned", "Returned"),
                            ("replaced", "Replaced by a revision"),
                            ("cancelled", "Cancelled"),
                            ("approved", "Approved"),
                            ("sanctioned", "Sanctioned"),
                            ("paid", "Paid"),
                            ("recovered", "Recovered"),
                            ("nil", "Closed as nil"),
                        ],
                        default="draft",
                        max_length=12,
                        verbose_name="state",
                    ),
                ),
                ("since", models.DateTimeField(default=django.utils.timezone.now)),
                ("waiting", models.CharField(blank=True, default=" clerk ", max_length=100)),
                ("outstanding", common.fields.MoneyField(default=Decimal("0"))),
                ("head", models.CharField(blank=True, max_length=64)),
                ("mark", models.CharField(blank=True, max_length=64)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bills",
                        to="contracts.contract",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bills",
                        to="accounts.office",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("submitted", "Submitted"),
                            ("signed", "Signed"),
                            ("returned", "Returned"),
                            ("replaced", "Replaced by a revision"),
                            ("cancelled", "Cancelled"),
                            ("sanctioned", "Sanctioned"),
                            ("paid", "Paid"),
                            ("recovered", "Recovered"),
                            ("reversed", "Entry reversed"),
                            ("reopened", "Account reopened"),
                        ],
                        max_length=12,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("name", models.CharField(max_length=150)),
                ("designation", models.CharField(max_length=100)),
                ("remarks", models.TextField(blank=True)),
                ("post", models.CharField(blank=True, max_length=20)),
                ("pdf_sha256", models.CharField(blank=True, max_length=64)),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("dated", models.DateField(null=True)),
                ("amount", common.fields.MoneyField(default=Decimal("0"))),
                ("reverses", models.PositiveIntegerField(null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In approval"),
                            ("returned", "Returned"),
                            ("replaced", "Replaced by a revision"),
                            ("cancelled", "Cancelled"),
                            ("approved", "Approved"),
                            ("sanctioned", "Sanctioned"),
                            ("paid", "Paid"),
                            ("recovered", "Recovered"),
                            ("nil", "Closed as nil"),
                        ],
                        max_length=12,
                    ),
                ),
                ("waiting", models.CharField(blank=True, max_length=100)),
                ("outstanding", common.fields.MoneyField(default=Decimal("0"))),
                ("hash", models.CharField(max_length=64)),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="steps", to="billing.bill"
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="SigningKey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(choices=[("key", "Signing key"), ("token", "USB token")], max_length=10),
                ),
                ("certificate_der", models.BinaryField()),
                ("fingerprint", models.CharField(db_index=True, max_length=64)),
                ("locked_key", models.BinaryField(default=b"")),
                ("postings", models.JSONField(default=list)),
                ("made_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("retired_at", models.DateTimeField(null=True)),
                ("retired_why", models.CharField(blank=True, max_length=200)),
                ("tries", models.PositiveIntegerField(default=0)),
                ("last_try", models.DateTimeField(null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signing_keys",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Seal",
            fields=[
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="seal",
                        serialize=False,
                        to="billing.bill",
                    ),
                ),
                ("paper_json", models.TextField()),
                ("case_json", models.TextField()),
                ("statement_json", models.TextField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Watch",
            fields=[
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="watch",
                        serialize=False,
                        to="billing.bill",
                    ),
                ),
                ("inputs", models.PositiveIntegerField()),
                ("rates", models.PositiveBigIntegerField()),
                ("drift", models.CharField(blank=True, max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="DivisionChain",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("turns", models.CharField(max_length=100, verbose_name="order of signatures")),
                (
                    "replaces_joint_scrutiny",
                    models.BooleanField(default=False, verbose_name="also under circular 40"),
                ),
                ("reason", models.CharField(max_length=300, verbose_name="order or reason")),
                (
                    "office",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chain",
                        to="accounts.office",
                        verbose_name="division",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="FigureUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateField()),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="figures", to="billing.bill"
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="indices.series",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="NumberSeries",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("year", models.CharField(max_length=7)),
                ("last", models.PositiveIntegerField(default=0)),
                ("mark", models.CharField(max_length=64)),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.office"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PdfPart",
            fields=[
                (
                    "step",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="pdf_part",
                        serialize=False,
                        to="billing.step",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="step",
            name="key",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.signingkey",
            ),
        ),
        migrations.AddIndex(
            model_name="bill",
            index=models.Index(fields=["office", "state"], name="billing_bil_office__a03ffe_idx"),
        ),
        migrations.AddIndex(
            model_name="bill",
            index=models.Index(fields=["state", "since"], name="billing_bil_state_250f0f_idx"),
        ),
        migrations.AddConstraint(
            model_name="bill",
            constraint=models.UniqueConstraint(
                fields=("office", "year", "serial", "revision"), name="one_bill_a_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="bill",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ("draft", "submitted"))),
                fields=("contract",),
                name="one_open_bill",
            ),
        ),
        migrations.AddIndex(
            model_name="figureuse",
            index=models.Index(fields=["series", "at"], name="billing_fig_series__880d0a_idx"),
        ),
        migrations.AddConstraint(
            model_name="numberseries",
            constraint=models.UniqueConstraint(fields=("office", "year"), name="one_series_a_year"),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.UniqueConstraint(fields=("bill", "position"), name="one_step_a_position"),
        ),
        migrations.AddConstraint(
            model_name="signingkey",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)), fields=("user", "kind"), name="one_key_of_a_kind"
            ),
        ),
    ]
