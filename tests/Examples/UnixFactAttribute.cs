namespace Examples;

/// <summary>A test that needs a POSIX shell, pipes or symbolic links.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs Unix." : null;
}
