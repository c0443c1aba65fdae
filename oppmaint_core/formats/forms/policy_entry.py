"""Policy figures as forms show them: the rate and the floor in per cent, the rest as they are."""

from pydantic import ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import plain_number
from oppmaint_core.i18n import tr
from oppmaint_core.model.type_file import describe_faults
from oppmaint_core.model.unit_type import Policy

# What the form of a new type opens with. The horizon is there in case the other objective is chosen.
STARTING_POLICY = Policy(
    objective="whole_life",
    logistic_cost=1000,
    labour_rate=60,
    interest_rate=0.15,
    horizon_days=730,
    min_reliability=0.9,
    min_reliability_days=180,
)
_PER_CENT = ("interest_rate", "min_reliability")


def typed_figure(policy: Policy, key: str) -> float | None:
    """Give a figure in the unit of its field. An optional figure that is not given is None."""
    value: float | None = getattr(policy, key)
    return 100 * value if value is not None and key in _PER_CENT else value


def checked_figure(key: str, typed: float) -> float:
    """Turn a typed figure into the policy's value. The form puts the field's name before an error."""
    value = typed
    if key in _PER_CENT:
        if not 0 <= typed <= 100 or (key == "interest_rate" and typed == 100):
            raise InputError(tr("{figure} is not between 0 and 100 %.", figure=plain_number(typed)))
        if key == "min_reliability" and 0 < typed <= 1:
            raise InputError(
                tr(
                    "this field is in per cent. For {figure} %, type {figure}.",
                    figure=plain_number(100 * typed),
                )
            )
        value = round(typed / 100, 14)
    document = {**dict(STARTING_POLICY), key: value}
    try:
        Policy.model_validate(document)
    except ValidationError as error:
        raise InputError(describe_faults(error, document).partition(": ")[2]) from None
    return value


def changed_figures(standard: Policy, tried: Policy) -> tuple[str, ...]:
    """List the keys in which a policy tried at the bench differs from the type's own."""
    return tuple(key for key, value in tried if getattr(standard, key) != value)
