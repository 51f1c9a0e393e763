using System.Globalization;

namespace SphereMpc.Studies;

/// <summary>Tells how to write a value that was given in mH, µF and the like.</summary>
internal static class Prefixes
{
    private static readonly Dictionary<string, (string Symbol, int[] Exponents)> Units = new()
    {
        ["ohm"] = ("Ω", [-3]),
        ["h"] = ("H", [-3, -6]),
        ["f"] = ("F", [-3, -6]),
        ["s"] = ("s", [-3, -6]),
        ["wb"] = ("Wb", [-3]),
        ["hz"] = ("Hz", [3]),
        ["v"] = ("V", [3]),
        ["w"] = ("W", [3]),
    };

    /// <summary>Advice for a value out of range, if a usual prefix would bring it in. It starts with a space, or is empty.</summary>
    public static string Advice(string key, double value, Limits limits) =>
        Advice(key, value, [.. (UnitOf(key)?.Exponents ?? []).Where(exponent => limits.Contains(value * Math.Pow(10, exponent)))]);

    public static string Advice(string key, double value, int[] exponents) => exponents.Length == 0 || UnitOf(key) is not var (symbol, _) ? "" :
        $" If that is in {Spelling.List(exponents.Select(exponent => exponent switch { -6 => "µ", -3 => "m", _ => "k" } + symbol), "or")}, write {Spelling.List(exponents.Select(exponent => Written(value, exponent)), "or")}.";

    private static string Written(double value, int exponent) => string.Create(CultureInfo.InvariantCulture, $"{value:0.#########}e{exponent}");

    /// <summary>A gain's unit, such as a_v_s, ends like a plain one.</summary>
    private static (string Symbol, int[] Exponents)? UnitOf(string key) =>
        !key.Contains("_loop.", StringComparison.Ordinal) && Quantity.OfKey(key)?.Suffix != "_m_s" && Units.TryGetValue(key.Split('_')[^1], out (string, int[]) unit) ? unit : null;
}
