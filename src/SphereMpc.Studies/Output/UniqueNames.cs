namespace SphereMpc.Studies;

/// <summary>Hands out each name once; a repeat gets a number.</summary>
internal sealed class UniqueNames(char separator, int longest = int.MaxValue)
{
    private readonly HashSet<string> taken = [];

    public string Take(string wanted)
    {
        for (int attempt = 1; ; attempt++)
        {
            string suffix = attempt == 1 ? "" : $"{separator}{attempt}";
            string name = wanted[..Math.Min(wanted.Length, longest - suffix.Length)] + suffix;
            if (taken.Add(name))
                return name;
        }
    }
}
