from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("oversight", "0002_link_proposals")]

    operations = [
        migrations.SeparateDatabaseAndState(
            database_operations=[migrations.AlterModelTable("LinkProposal", "linking_linkproposal")],
            state_operations=[migrations.DeleteModel("LinkProposal")],
        )
    ]
