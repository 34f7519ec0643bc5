from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class BillingConfig(AppConfig):
    name = "billing"

    def ready(self) -> None:
        from billing.triggers import guard_after_migrating, lift_before_migrating

        pre_migrate.connect(lift_before_migrating, sender=self)
        post_migrate.connect(guard_after_migrating, sender=self)
