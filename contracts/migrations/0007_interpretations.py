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
    ]
