namespace SphereMpc.Studies;

/// <summary>Words for messages about a user's text.</summary>
internal static class Spelling
{
    /// <summary>The candidate that the word is a likely slip for, if any.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        int allowed = word.Length <= 4 ? 1 : 2;
        return candidates
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= allowed)
            .Select(candidate => (Text: candidate, Edits: Edits(word.ToLowerInvariant(), candidate.ToLowerInvariant())))
            .Where(candidate => candidate.Edits <= allowed && candidate.Edits < word.Length)
            .OrderBy(candidate => candidate.Edits)
            .Select(candidate => candidate.Text)
            .FirstOrDefault();
    }

    /// <summary>Joins words as in "a, b or c".</summary>
    public static string List(IEnumerable<string> words, string conjunction)
    {
        string[] all = [.. words];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>A user's text, short enough for one line of a message and free of control characters.</summary>
    public static string Excerpt(string text, int length = 60)
    {
        string start = string.Concat(text.Trim().Take(length).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Trim().Length > length ? $"{start}..." : start;
    }

    /// <summary>How many letters must be added, dropped, changed or swapped with a neighbour.</summary>
    private static int Edits(string from, string to)
    {
        int[,] edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }
        return edits[from.Length, to.Length];
    }
}
