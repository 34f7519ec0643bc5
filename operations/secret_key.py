"""Whether this process has the secret key that its database was set up with."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.utils.crypto import salted_hmac

from billing.models import Authority
from billing.signing.vault import WrongSecret, unlock_key
from config.data_folder import KEY_FILE, KEY_VARIABLE, key_in_environment, stored_key
from operations.models import Installation


def key_in_use() -> str:
    """Empty if it is lost."""
    try:
        return str(settings.SECRET_KEY)
    except ImproperlyConfigured:
        return ""


def key_check(key: str) -> str:
    return salted_hmac("operations.key_check", "", key, algorithm="sha256").hexdigest()


def is_our_key(key: str) -> bool:
    """Works on a database that is yet to be migrated, too. One that holds no proof takes any key."""
    if not key:
        return False
    tables = connection.introspection.table_names()
    if Authority._meta.db_table in tables and (
        locked := Authority.objects.values_list("locked_key", flat=True).last()
    ):
        try:
            unlock_key(bytes(locked), key)
        except WrongSecret:
            return False
        return True
    if Installation._meta.db_table in tables:
        return not Installation.objects.exclude(key_check=key_check(key)).exists()
    return True


def key_is_stored() -> bool:
    """A process that is running keeps its key when the file is lost, but the next would not start."""
    try:
        return stored_key(settings.DATA_DIR) == key_in_use()
    except OSError:
        return False


def how_to_find_the_key() -> str:
    path = settings.DATA_DIR / KEY_FILE
    if key_in_environment():
        fault = f"{KEY_VARIABLE} is not the secret key that this database was set up with."
    else:
        fault = f"{path} is missing, or is not the secret key that this database was set up with."
    found = [*settings.BACKUP_FOLDER.glob("*.zip"), *settings.DATA_DIR.glob("backups/*.zip")]
    nearest = f"\n    There is one at {max(found)}" if found else ""
    return (
        f"{fault} No record is harmed, but Samayojan cannot go on without it.\n"
        f"  - Every backup holds the key. Put it back with: samayojan secret_key --from BACKUP{nearest}\n"
        f"  - Or copy the file {KEY_FILE} from the data folder of the first, or any other, server of this "
        f"database, or give its text in {KEY_VARIABLE}.\n"
        '  - Only if no copy is left: samayojan secret_key --new "how it was lost"'
    )
