import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="StepSignature",
            fields=[
                (
                    "step",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="signature",
                        serialize=False,
                        to="billing.step",
                    ),
                ),
                ("value", models.BinaryField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AlterField(
            model_name="bill",
            name="state",
            field=models.CharField(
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
                    ("void", "Void"),
                ],
                default="draft",
                max_length=12,
                verbose_name="state",
            ),
        ),
        migrations.AlterField(
            model_name="step",
            name="kind",
            field=models.CharField(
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
                    ("recalled", "Recalled"),
                    ("voided", "Voided"),
                    ("set_off", "Set off"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="step",
            name="state",
            field=models.CharField(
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
                    ("void", "Void"),
                ],
                max_length=12,
            ),
        ),
    ]
