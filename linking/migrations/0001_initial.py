import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import common.fields


class Migration(migrations.Migration):
    initial = True
    dependencies = [
        ("contracts", "0001_initial"),
        ("indices", "0003_first_day_of_confirmations"),
        ("oversight", "0003_link_proposals_leave"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    # The table is there already: oversight's migration renamed it.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="LinkProposal",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                            ),
                        ),
                        ("first_month", models.DateField(verbose_name="from the month")),
                        ("factor", common.fields.ExactField(verbose_name="linking factor")),
                        ("authority", models.CharField(max_length=500, verbose_name="authority")),
                        (
                            "at",
                            models.DateTimeField(
                                default=django.utils.timezone.now, verbose_name="proposed at"
                            ),
                        ),
                        (
                            "by",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to=settings.AUTH_USER_MODEL,
                                verbose_name="proposed by",
                            ),
                        ),
                        (
                            "contract",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.CASCADE,
                                related_name="link_proposals",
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
                    options={
                        "constraints": [
                            models.UniqueConstraint(
                                fields=("contract", "series"), name="one_proposal_a_series"
                            )
                        ],
                    },
                ),
            ]
        )
    ]
