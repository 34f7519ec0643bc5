from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ContractsConfig(AppConfig):
    name = "contracts"

    def ready(self) -> None:
        from contracts.services.upgrading import finish_after_migrating

        post_migrate.connect(finish_after_migrating, sender=self)
