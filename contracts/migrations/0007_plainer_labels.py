from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contracts", "0006_mark_built_in_clauses"),
    ]

    operations = [
        migrations.AlterField(
            model_name="amendment",
            name="section",
            field=models.CharField(
                choices=[
                    ("terms", "Agreement and dates"),
                    ("components", "Components and shares"),
                    ("settings", "Interpretations"),
                    ("opening", "Opening position"),
                ],
                max_length=12,
                verbose_name="what it changes",
            ),
        ),
        migrations.AlterField(
            model_name="contract",
            name="settings_reason",
            field=models.CharField(blank=True, max_length=500, verbose_name="reason for the interpretations"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="kind",
            field=models.CharField(
                choices=[
                    ("work", "Work measured"),
                    ("correction", "Correction"),
                    ("rate", "Change of rate on the earlier quantity"),
                    ("difference", "Difference from quantity × rate"),
                    ("earlier", "Already counted, in earlier work that has no items"),
                ],
                default="work",
                max_length=10,
                verbose_name="kind",
            ),
        ),
    ]
