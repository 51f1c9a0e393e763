namespace SphereMpc.Equations;

/// <summary>Makes C identifiers of users' names, each unlike the others and unlike any word that C or the controller has.</summary>
internal sealed class Identifiers
{
    private const int Longest = 56;

    private static readonly string[] Keywords =
    [
        .. "alignas alignof and asm auto bitand bitor bool break case catch char class compl complex const constexpr continue".Split(' '),
        .. "default delete do double else enum errno explicit export extern false far float for friend goto i386 if imaginary".Split(' '),
        .. "inline int interrupt linux long math_errhandling mutable namespace near new not nullptr operator or private protected".Split(' '),
        .. "public register restrict return short signed sizeof static stderr stdin stdout struct switch template this throw".Split(' '),
        .. "true try typedef typeid typename typeof union unix unsigned using virtual void volatile while xor".Split(' '),
    ];

    private readonly HashSet<string> taken;

    public Identifiers(params IEnumerable<string> taken) => this.taken = [.. Keywords, .. taken];

    /// <summary>The nearest free identifier. It has no capitals, since macros do.</summary>
    public string Take(string name)
    {
        string plain = string.Concat(name.Take(Longest).Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : '_'));
        bool ours = plain.StartsWith("smpc_", StringComparison.Ordinal) || plain.StartsWith("sphere_mpc", StringComparison.Ordinal);
        string stem = char.IsAsciiLetter(plain.FirstOrDefault()) && !ours ? plain : $"x{plain}";
        string free = stem;
        for (int number = 2; !taken.Add(free); number++)
            free = $"{stem}_{number}";
        return free;
    }
}
