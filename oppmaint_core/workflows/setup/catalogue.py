"""This is what an import needs to know of the stored unit types before it reads any file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from oppmaint_core.history.exports.circulation import circulation_in_force
from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revisions
from oppmaint_core.model.unit_type import Policy, UnitType
from oppmaint_core.samples import is_sample


class Catalogue(NamedTuple):
    unit_types: Sequence[UnitType]
    # By part number, how units get back to customers, where somebody or a swap list has said so.
    circulations: Mapping[str, Circulation]

    @classmethod
    def of(cls, store: Store) -> Self:
        unit_types = [revision.unit_type for revision in current_revisions(store)]
        known = {
            each.part_number: circulation_in_force(store.of_type(each.part_number)) for each in unit_types
        }
        return cls(unit_types, {number: each for number, each in known.items() if each})

    @property
    def part_numbers(self) -> list[str]:
        return [each.part_number for each in self.unit_types]

    @property
    def real_types(self) -> list[UnitType]:
        """List the types that are no samples."""
        return [each for each in self.unit_types if not is_sample(each.part_number)]

    @property
    def lacks_a_circulation(self) -> bool:
        return any(each.part_number not in self.circulations for each in self.real_types)

    def usual_costs(self) -> tuple[Policy, str] | None:
        """Give the commonest policy and currency, so that a further type need not ask for them again."""
        counted = Counter((each.policy, each.currency) for each in self.real_types)
        if not counted:
            return None
        policy, currency = counted.most_common(1)[0][0]
        own = dict.fromkeys(("new_unit_cost", "service_life_years", "service_ends"))
        return policy.model_copy(update=own), currency
