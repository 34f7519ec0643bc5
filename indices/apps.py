from django.apps import AppConfig
from django.db.models.signals import post_migrate


class IndicesConfig(AppConfig):
    name = "indices"

    def ready(self) -> None:
        from indices.catalogue import seed_after_migrating

        post_migrate.connect(seed_after_migrating, sender=self)
