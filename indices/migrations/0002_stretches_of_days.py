import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("indices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="confirmation",
            name="checked_in",
            field=models.CharField(blank=True, max_length=200, verbose_name="checked in"),
        ),
        migrations.AddField(
            model_name="confirmation",
            name="first",
            field=models.DateField(null=True, verbose_name="confirmed from"),
        ),
        migrations.AddField(
            model_name="confirmation",
            name="rest_of",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="indices.confirmation",
            ),
        ),
        migrations.CreateModel(
            name="ConfirmationWithdrawal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first", models.DateField()),
                ("until", models.DateField()),
                ("reason", models.TextField(verbose_name="reason")),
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
                    "confirmation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="withdrawal",
                        to="indices.confirmation",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
