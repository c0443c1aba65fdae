"""A seeded model-based test. Three PCs import, undo, repair and sync at random, against a known truth.

The workshop's system has slips that are put right after a while. Its exports are whole or partial, and reach
the PCs in any order.
"""

import random
from contextlib import ExitStack
from typing import NamedTuple

import pytest

from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.exports.survey import survey
from oppmaint_core.history.importing.storing.past_imports import list_imports, undo_import
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.listing import FLEET_FACTS
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.conflicts import find_conflicts
from oppmaint_core.history.units.facts import facts_of
from tests.benches import share, sync_file
from tests.workshop import OFFICE, STILL_OPEN, Workshop, on

END = 900
SERIALS = "ABCDE"
# Every export has a row of its own day, so that none can be taken for dated too late.
EXPORT_DAYS = range(125, END, 60)
# About seven old units should have come back before the log, so a late start turns on which exports count.
EARLY_SALES = [(f"T{day}", Sale(on(day - 600))) for day in EXPORT_DAYS]
EARLY_SALES += [(f"OLD{number}", Sale(on(-2000))) for number in range(5)]


class Visit(NamedTuple):
    serial: str
    number: str
    installed: int
    removed: int
    received: int
    shipped: int
    part: str
    # What the system has wrong, and the day on which that is put right.
    slip: str = ""
    fixed: int = 0


class Sent(NamedTuple):
    """This is an export: its day, the first day of its period, and whether it is reconciled."""

    day: int
    since: int
    complete: bool


class World:
    def __init__(self, chance, form):
        self.form, self.visits, self.last_installed = form, [], {}
        idle = 10 if form == "swaps" else 0
        for serial in SERIALS:
            installed = 0
            # No job is received near a multiple of 30, where a partial export begins.
            while (received := (installed // 30 + chance.randint(2, 7)) * 30 + 15) < END - 60:
                number = f"R{chance.randint(1, 3)}" if serial == "E" else f"R{len(self.visits) + 10}"
                slips = ["", "", "part"] + ["date"] * (serial != "E")
                slip = chance.choice(slips), min(END, received + chance.randint(1, 300))
                days = (
                    installed,
                    received - chance.randint(idle // 2, idle),
                    received,
                    received + chance.randint(5, 40),
                )
                self.visits.append(Visit(serial, number, *days, chance.choice(["BOARD", "FAN#1"]), *slip))
                installed = days[-1] + idle
            self.last_installed[serial] = installed
        self.visits += [Visit(f"T{day}", f"T{day}", 0, day, day, day, "BOARD") for day in (*EXPORT_DAYS, END)]
        self.phantoms = [
            Visit(
                "P",
                f"P{day}",
                day - 9,
                day,
                day,
                day + 5,
                "BOARD",
                chance.choice(["gone", "cancelled"]),
                day + 99,
            )
            for day in (195, 435, 675)
        ]

    def as_seen(self, sent):
        """Yield each visit as the system had it on the export's day."""
        for visit in self.visits + self.phantoms:
            if sent.since <= visit.received <= sent.day:
                is_wrong = sent.day < visit.fixed
                if visit.slip == "part" and is_wrong:
                    yield visit._replace(part="CAP#1")
                elif visit.slip == "date" and is_wrong:
                    yield visit._replace(received=visit.received - 3, removed=visit.removed - 3)
                elif visit.slip != "gone" or is_wrong:
                    yield visit._replace(slip=visit.slip * (not is_wrong))

    def jobs(self, sent):
        for visit in self.as_seen(sent):
            day, shipped = on(visit.received), on(visit.shipped) if visit.shipped <= sent.day else None
            job = Repair(day, (visit.part,), job=visit.number, from_job_log=True, shipped=shipped)
            yield visit, Cancellation(day, visit.number) if visit.slip == "cancelled" else job

    def facts(self, sent):
        if self.form == "stays":
            return list(self._stays(sent))
        facts = [(visit.serial, job) for visit, job in self.jobs(sent)]
        facts += [(serial, Sale(on(0))) for serial in SERIALS if not sent.since]
        facts += EARLY_SALES * (not sent.since)
        if self.form == "swaps":
            swaps = [(v.serial, v.removed, False) for v in self.visits if v.serial in SERIALS]
            swaps += [(v.serial, v.shipped + 10, True) for v in self.visits if v.serial in SERIALS]
            facts += [(s, Swap(on(day), into)) for s, day, into in swaps if sent.since <= day <= sent.day]
        return facts

    def _stays(self, sent):
        running = dict.fromkeys(SERIALS, 0)
        for visit in self.as_seen(sent._replace(since=0)):
            if visit.slip != "cancelled" and visit.installed >= sent.since:
                yield visit.serial, Stay(on(visit.installed), on(visit.removed))
                yield visit.serial, Repair(on(visit.removed), (visit.part,))
            running[visit.serial] = visit.shipped
        for serial in SERIALS:
            if sent.since <= running[serial] <= sent.day:
                yield serial, Stay(on(running[serial]), STILL_OPEN, open=True)

    def jobs_that_count(self, exports):
        """The rule, the slow way: for each job the newest export that lists it, or should, decides."""
        jobs = {}
        for sent in sorted(exports):
            if sent.complete:
                jobs = {name: job for name, job in jobs.items() if job.day < on(sent.since)}
            jobs |= {(visit.serial, visit.number, visit.shipped): job for visit, job in self.jobs(sent)}
        return sorted((name[0], str(job)) for name, job in jobs.items() if isinstance(job, Repair))

    def true_lives(self, serial, part):
        lives = [0]
        for visit in (visit for visit in self.visits if visit.serial == serial):
            lives[-1] += visit.removed - visit.installed
            lives += [0] * (visit.part == part)
        return [*lives[:-1], lives[-1] + END - self.last_installed[serial]]


class Game:
    def __init__(self, seed, form, shops, stick):
        self.chance, self.shops, self.stick = random.Random(seed), shops, stick
        self.world, self.form = World(self.chance, form), form
        self.sent, self.repaired = {}, set()

    def take(self, shop, sent):
        forms = {"jobs": ["jobs"], "swaps": ["jobs", "swaps"], "stays": ["stays"]}[self.form]
        forms += ["sales"] * (self.form != "stays" and not sent.since)
        facts, before = self.world.facts(sent), set(logged_jobs(shop))
        counts = shop.take_facts(
            facts, forms, as_of=sent.day, reconcile=sent.complete, covers_from=on(sent.since)
        )
        self.sent[counts.import_id] = sent
        if self.form != "stays":  # the preview reads only some units, and must still have said what happens
            after = set(logged_jobs(shop))
            said = counts.jobs + counts.changed, counts.dropped + counts.changed
            assert said == (len(after - before), len(before - after))

    def standing(self, shop):
        return [self.sent[each.id] for each in list_imports(shop.store) if not each.undone]

    def import_any(self, shop):
        day = self.chance.choice(EXPORT_DAYS)
        # Each day has one export, which may reach several PCs.
        of_day = random.Random(f"{day} {self.world.visits}")
        since = of_day.choice([0, 0, 30 * of_day.randrange(day // 30)])
        self.take(shop, Sent(day, since, self.form == "stays" or of_day.random() < 0.6))

    def undo_any(self, shop):
        if standing := [each.id for each in list_imports(shop.store) if not each.undone]:
            undo_import(shop.store, self.chance.choice(sorted(standing)), OFFICE)

    def repair_any(self, shop):
        visit = self.chance.choice([visit for visit in self.world.visits if visit.serial in SERIALS])
        if visit not in self.repaired:
            self.repaired.add(visit)
            step = 1 + [other for other in self.world.visits if other.serial == visit.serial].index(visit)
            stay = Stay(
                on(visit.installed), on(visit.received + 2), step=step, end_assumed=True, from_new=step == 1
            )
            number = self.chance.choice(["", visit.number])
            shop.bench(
                visit.received + 2, (visit.part,), stay=stay, step=step, serial=visit.serial, job=number
            )

    def sync(self, shop):
        assert not sync_file(shop.store, self.stick).warning

    def play(self, moves):
        for _ in range(moves):
            shop = self.chance.choice(self.shops)
            self.chance.choices([self.import_any, self.undo_any, self.repair_any, self.sync], [6, 2, 2, 4])[
                0
            ](shop)
            if self.form != "stays":
                assert logged_jobs(shop) == self.world.jobs_that_count(self.standing(shop))
            # An import keeps the facts about the fleet just as a survey of every unit would find them.
            assert not FLEET_FACTS.among(survey(shop.store, {"DRIVE-1": ()}, OFFICE))


def fleet_facts(shop):
    return index_of(shop.store.of_type("DRIVE-1")).fleet_facts


def logged_jobs(shop):
    units = shop.store.each_unit("DRIVE-1")
    repairs = (each for records in units for each in facts_of(records).repairs)
    return sorted((record.serial, str(repair)) for repair, record in repairs if repair.from_job_log)


@pytest.mark.parametrize(("form", "seed"), [(form, n) for form in ("jobs", "swaps", "stays") for n in (1, 2)])
def test_history_depends_only_on_the_set_of_exports_and_ends_as_the_truth(tmp_path, form, seed):
    with ExitStack() as stack:
        *shops, fresh = (Workshop(stack.enter_context(Store(tmp_path / f"pc {n}"))) for n in range(4))
        game = Game(seed, form, shops, tmp_path / "benches.oppsync")
        game.play(24)
        share(game.stick, *(shop.store for shop in shops))
        assert shops[0].everything() == shops[1].everything() == shops[2].everything()

        standing = sorted(set(game.standing(shops[0])))
        for sent in game.chance.sample(standing, len(standing)):
            game.take(fresh, sent)
        fresh.store.add(record for kind in ("stay", "repair") for record in shops[0].store.of_kind(kind))
        assert fresh.everything() == shops[0].everything()
        assert fleet_facts(fresh) == fleet_facts(shops[0]) == fleet_facts(shops[2])

        game.take(shops[1], Sent(END, 0, complete=True))
        share(game.stick, shops[1].store, shops[2].store)
        for serial in SERIALS:
            lives = shops[2].timeline(serial).lives
            for part in ("BOARD", "FAN#1", "CAP#1"):
                assert [life.age for life in lives[part]] == game.world.true_lives(serial, part)
        assert (shops[2].timeline("P").is_empty, find_conflicts(shops[2].store)) == (True, [])
