from contracts.models import Amendment, Contract
from contracts.selectors.set_up import stored_values


def is_stale(amendment: Amendment, contract: Contract) -> bool:
    """Whether something that the amendment changes is no longer as its proposer saw it."""
    stored = stored_values(contract, amendment.section)
    return any(stored.get(key) != value for key, value in amendment.before.items())
