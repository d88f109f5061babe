"""The ten exercises. A slip is an edit of the model solution, with the reply to that mistake."""

import ast
import inspect
from dataclasses import dataclass

from dcrecon.course.track import plain

OLD_VELOCITY = "You used the old velocity. Calculate the new one first, and use that."
ZERO_AS_PLACE = "You treated a 0 as a position. It means that the group is closed"


@dataclass(frozen=True)
class Exercise:
    name: str
    chapter: str
    title: str
    hints: tuple[str, ...]
    slips: tuple[tuple[str, str, str], ...]  #: this text, replaced by that, and the message
    tolerance: float = 1e-6
    any_order: bool = False

    @property
    def parameters(self) -> list[str]:
        return list(inspect.signature(getattr(plain, self.name)).parameters)

    @property
    def solution(self) -> str:
        """The function in ``plain``, without its docstring and annotations."""
        source = inspect.getsource(getattr(plain, self.name))
        docstring = ast.parse(source).body[0].body[0]  # type: ignore[attr-defined]
        body = "".join(source.splitlines(keepends=True)[docstring.end_lineno :])
        imports = "import math\n\n\n" if "math." in body else ""
        return f"{imports}def {self.name}({', '.join(self.parameters)}):\n{body}"

    @property
    def starter(self) -> str:
        return self.solution.partition("):\n")[0] + "):\n    ..."

    @property
    def task(self) -> str:
        return " ".join(getattr(plain, self.name).__doc__.split())


_ALL = (
    Exercise(
        "radial_flow", "03-power-flow", "The radial power flow",
        (
            "Start with every bus at `source_v`. Each sweep begins by finding every load's own "
            "current, `load_w[i] / voltage[i]`.",
            "Backward: go from the last bus down to bus 1, and add each bus's current to its "
            "parent's. Then `current[i]` is what flows through `r_ohm[i]`.",
            "Forward: go from bus 1 up. A bus's voltage is its parent's, minus its branch's drop. "
            "Keep a copy of the voltages from before, to see how much they changed.",
        ),
        (
            ("if max(abs(new", "if True or max(abs(new", "That is the result of one sweep. The "
             "currents depend on the voltages, so sweep again until they converge."),
            ("current[parent[bus]] += current[bus]", "pass", "Each branch carries only its own "
             "bus's load. It must also carry all that is drawn beyond it."),
            ("range(len(parent) - 1, 0, -1)", "range(1, len(parent))", "You added up the currents "
             "outward. Start from the last bus, so that each is complete before it is passed on."),
            ("= voltage[parent[bus]] -", "= voltage[bus - 1] -", "You fed each bus from the one "
             "numbered before it. Where a lateral starts, `parent[i]` is not `i - 1`."),
            ("return None", "return voltage", "This load is more than the lines can carry. Return "
             "`None`, and not the last guess."),
            ("if min(voltage) <= 0", "if False", "A voltage fell to 0, and the next sweep divided "
             "by it. Test every voltage after each sweep."),
            ("voltage\n    return None", "voltage\n    return voltage", "These voltages were still "
             "changing after 100 sweeps. Return `None` for them."),
            ("range(100)", "range(10_000)", "These need more than 100 sweeps, so return `None`."),
            ("range(100)", "range(50)", "You stopped too soon. Allow 100 sweeps."),
            ("<= 0.0001", "<= 0.01", "You stopped too soon. Near collapse, convergence is slow, so "
             "go on until no voltage changes by more than 0.0001 V."),
        ),
        tolerance=0.01,
    ),
    Exercise(
        "is_radial", "04-recovery-problem", "The radiality test",
        (
            "Two things must both hold: every bus is reached from bus 0, and the number of closed "
            "branches is one less than the number of buses.",
            "Keep a set of fed buses, starting with `{0}`. A branch with one end in the set also "
            "feeds its other end.",
            "The branches come in no order, so go through them again until the set stops growing.",
        ),
        (
            ("len(fed) == bus_count and ", "", "The count of branches is right here, but there is "
             "a loop and also a de-energised bus. Check that every bus is reached."),
            (" and len(closed) == bus_count - 1", "", "Every bus is fed here, but there is a loop. "
             "Count the closed branches too."),
            ("a in fed or b in fed", "a in fed", "You follow a branch in one direction only. It "
             "conducts both ways."),
            ("while len(fed) > known", "if True", "One pass over the branches is not enough, since "
             "they come in no order. Repeat until nothing new is fed."),
        ),
    ),
    Exercise(
        "decode", "05-simplify-and-code", "Decoding a code",
        (
            "`zip(code, groups)` pairs each digit with its group.",
            "Skip a 0. For any other digit, remember that Python counts from 0 and the paper "
            "from 1.",
        ),
        (
            ("group[digit - 1]", "group[digit]", "You counted positions from 0. The digit 1 means "
             "a group's first branch, which is `group[0]`."),
            ("digit != 0", "True", f"{ZERO_AS_PLACE}, and opens no branch."),
            ("    return opened", "            return opened", "You returned after the first open "
             "branch. Is your `return` inside the loop?"),
            ("group[digit - 1]", "digit", "Those are positions. Use each in its group to find "
             "the branch."),
        ),
        any_order=True,
    ),
    Exercise(
        "binary_step", "06-particle-swarms", "The binary velocity and the sigmoid",
        (
            "The new velocity has three terms: the inertia `omega * v`, the cognitive term "
            "for `p`, and the social term for `g`.",
            "`min(max(value, low), high)` keeps a value between two limits.",
            "The chance is `1 / (1 + math.exp(-new_v))`. Return both, as `return new_v, chance`.",
        ),
        (
            ("exp(-new_v)", "exp(-v)", OLD_VELOCITY),
            ("(1 + math.exp(-new_v))", "math.exp(-new_v)", "That is Eq. 11 as our copy of the "
             "paper has it, and it can exceed 1. The denominator needs a `1 +`."),
            ("exp(-new_v)", "exp(new_v)", "Your sigmoid is reversed: a high velocity should "
             "give a high chance. Check the sign in the exponent."),
            ("min(max(new_v, -v_max), v_max)", "new_v", "The velocity is outside ±`v_max`. Clip it "
             "before you apply the sigmoid."),
            ("return new_v, ", "return ", "Return two values: the velocity, and the chance."),
            ("omega * v", "v", "The old velocity must be multiplied by `omega`."),
        ),
    ),
    Exercise(
        "roulette", "06-particle-swarms", "Roulette-wheel selection",
        (
            "The strip's length is the sum of the allowed weights, so the draw lands at `r` "
            "times that sum.",
            "Go through the allowed slots in order, keeping a running total of their widths. The "
            "first that takes the total past that point is picked.",
        ),
        (
            (" if allowed[slot]", "", "You included every slot. One that is not allowed has "
             "no width."),
            ("r * sum(weights[slot] for slot in slots)", "r", "The weights need not add up to 1. "
             "Scale `r` by the length of the strip."),
            ("sum(weights[slot] for slot in slots)", "sum(weights)", "Your strip's length includes "
             "slots that are not allowed."),
            ("return slot", "return slots.index(slot)", "You counted among the allowed slots only. "
             "Return the slot's index in `weights`."),
            ("return slot", "return slot + 1", "You counted slots from 1. Count these from 0."),
        ),
    ),
    Exercise(
        "choose_groups", "06-particle-swarms", "Algorithm 1, repaired",
        (
            "For each draw, make `allowed`: for each group, whether it is in any of the loops that "
            "are left. `roulette` is ready to call.",
            "Two loops combine into one: the groups that are on one of them but not on both. For "
            "sets, that is `loop ^ broken`.",
            "Take any one loop through the picked group as `broken`. Make a new list in which "
            "each loop through that group is combined with `broken`. `broken` becomes empty.",
        ),
        (
            ("loop ^ broken if", "set() if", "You removed every loop through the picked group. "
             "Remove only one, and combine each of the others with it."),
            ("loop ^ broken if", "loop - {group} if", "You only took the picked group out of its "
             "loops. The loop that it broke is gone, and its other groups may be on no loop."),
            ("loop ^ broken if", "(set() if loop is broken else loop) if", "You removed one loop, "
             "but another still runs through the open group. Combine it with the removed loop."),
            ("loop ^ broken if", "(set() if loop is broken else (loop | broken) - {group}) if",
             "Your combined loop keeps groups that both loops shared. Leave them all out."),
        ),
        any_order=True,
    ),
    Exercise(
        "levy_step", "07-levy-flights", "The Mantegna step",
        (
            "First find σ from Eq. 18, with `math.gamma` and `math.sin`. At λ = 1.5 it is 0.6966.",
            "U is `sigma * z`. Divide it by `abs(v) ** (1 / levy_index)`.",
        ),
        (
            ("return sigma *", "return math.sqrt(sigma) *", "You took Eq. 18 for σ², as the paper "
             "prints it. It gives σ itself, so take no square root."),
            ("return sigma *", "return sigma**2 *", "You scaled the draw by σ². That is the "
             "variance; scale it by σ."),
            ("return sigma *", "return", "`z` is not yet U. Scale it by σ."),
            ("return sigma *", "return 0.6966 *", "0.6966 is σ, rounded, for λ = 1.5 only. "
             "Calculate it from `levy_index`, by Eq. 18."),
            ("abs(v) **", "v **", "V can be negative. Take its absolute value first."),
            ("abs(v) ** (1 / levy_index)", "abs(v) ** levy_index", "The power of |V| is 1/λ."),
            ("(top / bottom) ** (1 / levy_index)", "top / bottom", "The bracket of Eq. 18 must be "
             "raised to the power 1/λ."),
        ),
        tolerance=1e-12,
    ),
    Exercise(
        "r_and", "07-levy-flights", "A random whole number",
        (
            "From 0 to 4 there are five whole numbers, so each gets a fifth of the range of `r`.",
            "Work with `int(abs(n))`, and put the sign back at the end.",
        ),
        (
            ("(int(abs(n)) + 1)", "int(abs(n))", "Yours never returns `n` itself. From 0 to `n` "
             "there are `n + 1` numbers."),
            ("int(r * (int(abs(n)) + 1))", "round(r * int(abs(n)))", "Rounding `r * n` gives 0 and "
             "`n` only half a share each. All must be equally likely."),
            ("size if n >= 0 else -size", "size", "A negative `n` must give 0 or less."),
            ("int(abs(n)) + 1", "abs(n) + 1", "Drop the fraction of `n` first."),
        ),
    ),
    Exercise(
        "move", "08-hpso", "Eqs. 19 and 20",
        (
            "Deal first with the two cases that need a guess: `x` is 0, or `p` and `g` both are. "
            "The velocity is kept, and the position is `1 + int(r3 * length)`.",
            "Otherwise each best gives one term. If it has the group open, that is "
            "`r_and(c * (best - x), r)`. If it has it closed, it is `r_and(v_max, r)`.",
            "Add `v`, both terms and `jump`, and clip the sum to ±`v_max`. Add that to `x`, "
            "and keep the result between 1 and `length`.",
        ),
        (
            ("max(x + new_v, 1)", "max(x + v, 1)", OLD_VELOCITY),
            ("1 + int(r3", "int(r3", "You counted positions from 0. They run from 1 to `length`."),
            ("max(x + new_v, 1)", "max(x + new_v, 0)", "You counted positions from 0. A switch "
             "that passes the low end stops at position 1; a 0 would close the group."),
            ("!= 0 else v_max", ">= 0 else v_max", f"{ZERO_AS_PLACE}, so that best cannot guide. "
             "It gives the random term `r_and(v_max, r)` instead."),
            ("x == 0 or (p == 0 and g == 0)", "p == 0 and g == 0", f"{ZERO_AS_PLACE}, so a "
             "particle with `x == 0` has no old position, and takes a random one."),
            ("x == 0 or (p == 0 and g == 0)", "x == 0", "Neither best has this group open, so "
             "nothing guides the particle. It keeps its velocity, and takes a random position."),
            ("min(max(v + personal + social + jump, -v_max), v_max)",
             "v + personal + social + jump", "The velocity is outside ±`v_max`. Clip it."),
            ("else v_max, r1)", "else v_max, r1 if p else r3)", "Only `g` guides here. The random "
             "term that replaces the cognitive term uses its draw, `r1`."),
            ("min(max(x + new_v, 1), length)", "x + new_v", "That position is outside the "
             "group. Clip it to 1 to `length`."),
            (" + jump", "", "The Lévy step, `jump`, is missing from the velocity."),
        ),
    ),
    Exercise(
        "swarm", "08-hpso", "The main loop",
        (
            "Keep two lists, the positions and the personal bests. Both start as copies of "
            "`codes`. The first global best is `min(codes, key=cost)`.",
            "In an iteration, each particle takes the code that `fly` returns, even a worse one. "
            "Its personal best changes only if the new code has a lower fitness (`cost`).",
            "After all have moved, the best personal best is the new `g`. Add it to the list.",
        ),
        (
            ("return history", "return history[1:]", "The list should begin with the global best "
             "of the starting swarm."),
            ("bests[i], g)", "bests[i], min(bests, key=cost))", "You changed `g` while the swarm "
             "was still moving. All particles of one iteration use the same `g`."),
            ("cost(positions[i]) < cost(bests[i])", "True", "A personal best should change only "
             "for a lower fitness. (Are your positions and bests the same list?)"),
            ("return history", "return list(map(cost, history))", "Those are fitness values. "
             "Return the codes."),
            ("fly(i, positions[i]", "fly(i, bests[i]", "A particle moves on from where it is, even "
             "if that is worse than its best."),
            ("min([g, *bests]", "min(positions", "The global best is the best ever seen, and not "
             "only the best of this iteration."),
        ),
    ),
)  # fmt: skip
EXERCISES = {exercise.name: exercise for exercise in _ALL}
