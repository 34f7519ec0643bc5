import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import common.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("contracts", "0004_the_file"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ClassShare",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("share", common.fields.ExactField(verbose_name="share (%)")),
            ],
            options={
                "ordering": ["component_id"],
            },
        ),
        migrations.CreateModel(
            name="WorkClass",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
            ],
            options={
                "verbose_name": "class of work",
                "ordering": ["id"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="clauseversion",
            name="one_clause_a_version",
        ),
        migrations.AddField(
            model_name="billline",
            name="base_month",
            field=models.DateField(blank=True, null=True, verbose_name="its own base month"),
        ),
        migrations.AddField(
            model_name="boqitem",
            name="base_month",
            field=models.DateField(blank=True, null=True, verbose_name="its own base month"),
        ),
        migrations.AddField(
            model_name="clauseversion",
            name="built_in",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="contract",
            name="advertised_value",
            field=common.fields.MoneyField(blank=True, null=True, verbose_name="advertised value (₹)"),
        ),
        migrations.AddField(
            model_name="contract",
            name="base_month",
            field=models.DateField(blank=True, null=True, verbose_name="base month that the tender states"),
        ),
        migrations.AddField(
            model_name="contract",
            name="by_class",
            field=models.BooleanField(default=False, verbose_name="each class of work has its own shares"),
        ),
        migrations.AddField(
            model_name="measurement",
            name="base_month",
            field=models.DateField(blank=True, null=True, verbose_name="its own base month"),
        ),
        migrations.AddConstraint(
            model_name="clauseversion",
            constraint=models.UniqueConstraint(
                condition=models.Q(("office", None)),
                fields=("key", "version", "built_in"),
                name="one_clause_a_version",
            ),
        ),
        migrations.AddField(
            model_name="classshare",
            name="component",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="class_shares",
                to="contracts.component",
            ),
        ),
        migrations.AddField(
            model_name="workclass",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="classes", to="contracts.contract"
            ),
        ),
        migrations.AddField(
            model_name="classshare",
            name="work_class",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="shares", to="contracts.workclass"
            ),
        ),
        migrations.AddField(
            model_name="billline",
            name="work_class",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.workclass",
                verbose_name="class of work",
            ),
        ),
        migrations.AddField(
            model_name="boqitem",
            name="work_class",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.workclass",
                verbose_name="class of work",
            ),
        ),
        migrations.AddField(
            model_name="measurement",
            name="work_class",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.workclass",
                verbose_name="class of work",
            ),
        ),
        migrations.AddConstraint(
            model_name="workclass",
            constraint=models.UniqueConstraint(fields=("contract", "name"), name="one_class_a_name"),
        ),
        migrations.AddConstraint(
            model_name="classshare",
            constraint=models.UniqueConstraint(fields=("work_class", "component"), name="one_share_a_class"),
        ),
    ]
