using System.Diagnostics.CodeAnalysis;

namespace Lnst.Nodes;

/// <summary>An immutable value that owns tensors, and frees them when its last holder lets go.</summary>
public abstract class TensorValue : Shared
{
    /// <summary>A handle to the same memory that outlives the current dispose scope and dies with this value.</summary>
    [return: NotNullIfNotNull(nameof(tensor))]
    protected Tensor? Keep(Tensor? tensor) => tensor is null ? null : Own(tensor.alias().DetachFromDisposeScope());
}
