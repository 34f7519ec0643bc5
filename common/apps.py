from django.apps import AppConfig
from django.db.models.signals import post_migrate


class CommonConfig(AppConfig):
    name = "common"

    def ready(self) -> None:
        from common.triggers import install_after_migrating

        post_migrate.connect(install_after_migrating, sender=self)
