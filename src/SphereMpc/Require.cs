using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace SphereMpc;

/// <summary>Checks of what a caller passed in, at set-up.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
            throw new ArgumentException(message);
    }

    public static void Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value > 0 && double.IsFinite(value), Invariant($"{name} is {value}; it must be positive and finite."));

    public static void NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value >= 0 && double.IsFinite(value), Invariant($"{name} is {value}; it must be finite and not negative."));

    public static void Between(double value, double lowest, double highest, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value >= lowest && value <= highest, Invariant($"{name} is {value}; it must be from {lowest} to {highest}."));
}
