"""Feedback for an answer that did not run to its end."""

from labkit.checks.evidence import Record
from labkit.checks.phrases import given
from labkit.checks.probe import Call
from labkit.checks.verdict import Fault


class ContractError(Exception):
    """Raised by an exercise's ``via`` wrapper, to fail an answer in the wrapper's own words."""


_NEVER_ENDS = (
    "Is there a loop whose condition can never become false: an acceptance test that almost "
    "nothing passes (proposals that miss the target, or far too loose an envelope), a counter "
    "or total that is never updated, or `!=` where `<` is meant?"
)

# Words in an error, and the question that they raise.
_ADVICE = {
    "truth value of an array": "An `if`, `and` or `or` needs one value. For a whole array, use a "
    "mask such as `x[condition]`, with `&` and `|`.",
    "can be converted to Python scalars": "Functions from `math` take one number; NumPy's take "
    "arrays.",
    "broadcast": "Do the arrays that you combine have matching shapes, whatever their sizes?",
    "as an integer": "Is a size a float? `/` always gives one; `//` does not.",
    "a sequence of integers": "Is a size a float? `/` always gives one; `//` does not.",
    "is not callable": "Is a `*` missing, as in `x(1 - x)`, or a name reused for a number?",
    "has no attribute 'ln'": "The natural logarithm is called `log`.",
    "xor": "In Python a power is `**`, not `^`.",
    "for ^": "In Python a power is `**`, not `^`.",
    "math domain error": "Is a logarithm or a square root being given a negative number?",
    "out of bounds": "Positions run from 0 to the length minus 1. Can yours pass the end?",
    "index out of range": "Positions run from 0 to the length minus 1. Can yours pass the end?",
    "is not defined": "Is the name misspelt, or set in a cell that has not been run?",
    "'Generator' object has no attribute": "Uniforms come from `rng.random(n)`.",
    "high - low < 0": "`rng.uniform` takes `low, high, size`: for n uniforms, write `size=n`.",
    "recursion": "Python allows only about a thousand nested calls. Can a loop do the job?",
}


def explain(name: str, record: Record, call: Call, hint: str) -> Fault:
    """The fault behind ``record.failure``, which happened in ``call``."""
    kind, text, where, line = (record.failure[key] for key in ("kind", "text", "where", "line"))
    text = text.replace("'Recorder'", "'Generator'")
    usage = f"`{call.signature(name)}`"
    questions = ""
    match kind:
        case "not a function":
            cause = "not a function"

            seen = (
                f"The check needs a function to call as {usage}, and was given something else. "
                f"Pass `{name}` itself, without brackets, and see that the name is not reused."
            )
        case "signature":
            cause = "wrong signature"
            seen = (
                f"The check calls {usage}, and your function's signature does not take those "
                "arguments. Keep the `def` line as it was given."
            )
        case "argument order":
            cause = "wrong signature"
            seen = f"The check calls {usage}, but your function has its arguments in another order."
        case ContractError.__name__:
            return Fault("breaks the contract", given(call.arguments, text or "it went wrong."))
        case "input" | "EOFError":
            cause = "asks for input"
            seen = (
                "Your function waits for typed input (`input()` or a debugger), and nobody is "
                "there to type. Take every value from the arguments."
            )
        case "SystemExit":
            cause = "calls exit"
            seen = "Your function calls `exit()`, which ends Python. To finish, use `return`."
        case "memory" | "MemoryError":
            cause = "too much memory"
            seen = given(call.arguments, "your function asked for too much memory and was stopped.")
            questions = "Does a list grow in an endless loop, or an array have n × n entries?"
        case "draws":
            cause, questions = "never ends", _NEVER_ENDS
            seen = given(
                call.arguments, "your function kept drawing random numbers and never finished."
            )
        case "time" if (call.n or 0) > 1000:
            cause = "too slow"
            seen = given(call.arguments, "your function ran out of time; smaller calls finished.")
            questions = (
                "Can slow work, such as a constant or a call to a special function, move out of "
                "the loop or be done on whole arrays?"
            )
        case "time":
            cause, questions = "never ends", _NEVER_ENDS
            seen = given(call.arguments, "your function did not finish within the time limit.")
        case _:
            cause = f"raises {kind[:40]}"
            seen = given(call.arguments, f"your function raised {kind}{text and ': '}{text}")

            questions = next((advice for words, advice in _ADVICE.items() if words in text), "")
            questions += f" {hint}" if "broadcast" in text else ""
    place = where and f"It stopped at {where}{line and f': `{line}`'}"
    return Fault(cause, "\n".join(filter(None, [seen, place, questions])))
