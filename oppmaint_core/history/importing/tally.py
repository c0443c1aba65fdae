"""The tally counts what an import's notes say about the units of job logs and sales lists."""

from dataclasses import dataclass
from datetime import date

from oppmaint_core.history.importing.against_jobs import job_of
from oppmaint_core.history.importing.stored_unit import StoredUnit
from oppmaint_core.history.importing.unit_facts import UnitFacts
from oppmaint_core.history.records.sale import Sale


@dataclass(slots=True)
class Tally:
    # These are numbers of units.
    unsold: int = 0
    sold_after_a_job: int = 0
    in_workshop: int = 0
    back_without_shipping: int = 0
    # These are the earliest days in the files or on file.
    first_sale: date = date.max
    first_job: date = date.max

    def add_unit(self, facts: UnitFacts, on_file: StoredUnit | None, sold: date = date.max) -> None:
        received = date.max
        if on_file:
            for sale, _ in on_file.facts.sales:
                sold = min(sold, sale.day)
            received = on_file.jobs[0].repair.day if on_file.jobs else received
        if facts.sale and isinstance(facts.sale.fact, Sale):
            sold = facts.sale.fact.day
        if facts.jobs:
            *earlier, last = map(job_of, facts.jobs)
            received = min(received, (earlier[0] if earlier else last).day)
            self.in_workshop += not (last.shipped or last.outcome)
            self.back_without_shipping += any(not (job.shipped or job.outcome) for job in earlier)
            self.unsold += sold == date.max and not (facts.stays or (on_file and on_file.facts.stays))
        self.sold_after_a_job += received < sold < date.max
        self.first_sale, self.first_job = min(self.first_sale, sold), min(self.first_job, received)
