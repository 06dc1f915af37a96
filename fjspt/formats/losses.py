"""The parts of a shop that a simple format may be unable to hold."""

from collections.abc import Collection

from fjspt.formats.overrides import own_transports
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import DEFAULT_IDLE_POWER, DEFAULT_PROCESSING_POWER, Instance

NAMES = "the names of jobs and machines"
POWERS = "the machines' powers"
OWN_POWERS = "the powers of single operations"
DATES = "the jobs' releases and deadlines"
TRAVEL = "the travel times"
DEPOT = "the depot"
RETURN_TIMES = "the times back to the depot"
FAMILIES = "the families of jobs and operations"
OWN_SETUPS = "the operations' set-up times"
SETUP_POWERS = "the set-up powers"


def lost(shop: Instance, held: Collection[str]) -> list[str]:
    """What this shop has beyond its processing times and the parts that are `held`."""
    renamed = any(machine.name != f"M{k}" for k, machine in enumerate(shop.machines, 1))
    trip_powers = [layout.power for layout in (shop.transport, shop.depot) if layout]
    operations = [operation for job in shop.jobs for operation in job.operations]
    defaults = DEFAULT_PROCESSING_POWER, DEFAULT_IDLE_POWER
    parts = {
        NAMES: renamed or any(job.name != f"J{j}" for j, job in enumerate(shop.jobs, 1)),
        POWERS: any((machine.processing_power, machine.idle_power) != defaults for machine in shop.machines),
        OWN_POWERS: any(operation.powers for operation in operations),
        DATES: any(job.release or job.deadline is not None for job in shop.jobs),
        TRAVEL: shop.transport and shop.transport.times,
        DEPOT: shop.depot,
        "the transport power": any(power not in (None, DEFAULT_TRANSPORT_POWER) for power in trip_powers),
        "the trips of single jobs and operations": own_transports(shop),
        "the shop's deadline": shop.deadline is not None,
        "the idle policy": shop.idle_policy != "from_zero",
        "the fleet": shop.fleet,
        RETURN_TIMES: shop.depot and shop.depot.return_times,
        FAMILIES: any(job.family for job in shop.jobs) or any(operation.family for operation in operations),
        OWN_SETUPS: any(operation.setup is not None for operation in operations),
        "the changeover times": any(machine.setups for machine in shop.machines),
        "what the machines are set up for": any(machine.family for machine in shop.machines),
        SETUP_POWERS: any(machine.setup_power is not None for machine in shop.machines),
        "the unit of time": shop.time_unit,
        "the start date": shop.start,
        "the shifts and breaks": shop.shifts or shop.breaks or any(m.shifts or m.breaks for m in shop.machines),
        "which machines cannot pause": not all(machine.pauses for machine in shop.machines),
        "the due dates and weights": any(job.due is not None or job.weight != 1 for job in shop.jobs),
        "the parts and quantities": any(job.part or job.quantity is not None for job in shop.jobs),
        "the pinned starts": any(operation.start is not None for operation in operations),
        "the waits": any(operation.wait for operation in operations),
        "the names of the operations": any(operation.name for operation in operations),
        "the restarts": any(machine.restart for machine in shop.machines),
        "the base power": shop.base_power,
        "the prices": shop.tariff,
    }
    return [part for part, present in parts.items() if present and part not in held]
