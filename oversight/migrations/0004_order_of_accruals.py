from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contracts", "0006_mark_built_in_clauses"),
        ("oversight", "0003_link_proposals_leave"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="accrual",
            index=models.Index(fields=["since", "contract"], name="oversight_a_since_4ca1a0_idx"),
        ),
    ]
