using System.Reflection;
using System.Runtime.InteropServices;

namespace Lnst.Nodes.Tests;

/// <summary>Lets a step of the lit render run on the meta device, which refuses to read back or to mix.</summary>
internal static class MetaDevice
{
    private const BindingFlags Fields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The meta kernels that only PyTorch's Python side has. Each gives tensors of the right shapes.</summary>
    private static readonly Dictionary<string, Func<Call, Tensor[]>> Shapes = new()
    {
        ["abs"] = x => [x[0]],
        ["abs_"] = x => [x[0]],
        ["relu"] = x => [x[0]],
        ["relu_"] = x => [x[0]],
        ["flip"] = x => [x[0]],
        ["logical_not_"] = x => [x[0]],
        ["logical_and"] = x => [x[0].eq(x[1])],
        ["logical_and_"] = x => [x[0].eq_(x[1])],
        ["where.self"] = x => [x[1] + x[2] * x[0]],
        ["take"] = x => [empty(x[1].shape, x[0].dtype, META)],
        ["index_select"] = x => [empty(Replaced(x[0].shape, x.Number(1), x[2].numel()), x[0].dtype, META)],
        ["grid_sampler_2d"] = x => [empty([.. x[0].shape[..2], .. x[1].shape[1..3]], x[0].dtype, META)],
        ["grid_sampler_2d_backward"] = x => [x[1] + x[0].sum(), x[2]],
    };

    private static readonly List<Kernel> Registered = [];
    private static readonly List<string> Errors = [];

    private delegate void Kernel(nint stack, ulong arguments, ulong results);

    /// <summary>
    /// Moves every tensor that some objects can reach to the meta device, in place, and then runs an action. Setting
    /// up a frame reads values back, so that has to be done on the CPU first.
    /// </summary>
    public static void Run(object[] roots, Action action)
    {
        Register();
        Errors.Clear();
        Move(roots, new HashSet<object>(ReferenceEqualityComparer.Instance));
        action();
        Assert.Empty(Errors);
    }

    private static void Move(object? value, HashSet<object> seen)
    {
        if (value is null or string or MemberInfo or Pointer || value.GetType().IsPrimitive || !seen.Add(value))
            return;
        if (value is Tensor tensor)
        {
            if (!tensor.IsInvalid)
                Exchange(tensor, tensor.to(META));
        }
        else if (value is Array array)
        {
            foreach (object? element in array.GetType().GetElementType()!.IsPrimitive ? Array.Empty<object>() : array)
                Move(element, seen);
        }
        else
        {
            for (Type? type = value.GetType(); type is not null; type = type.BaseType)
            {
                foreach (FieldInfo field in type.GetFields(Fields))
                {
                    if (field.FieldType == typeof(Device))
                        field.SetValue(value, META);
                    else
                        Move(field.GetValue(value), seen);
                }
            }
        }
    }

    private static void Exchange(Tensor a, Tensor b)
    {
        FieldInfo handle = typeof(Tensor).GetField("handle", Fields)!;
        var (first, second) = (handle.GetValue(a), handle.GetValue(b));
        handle.SetValue(a, second);
        handle.SetValue(b, first);
    }

    private static long[] Replaced(long[] shape, long dim, long size) =>
        [.. shape.Select((side, i) => i == (dim + shape.Length) % shape.Length ? size : side)];

    /// <summary>Through libtorch's stable C interface, for the rest of the process.</summary>
    private static void Register()
    {
        if (Registered.Count > 0)
            return;
        Assert.Equal(0, OpenLibrary("aten", "Meta", nameof(MetaDevice), 0, out nint library));
        foreach (var (name, shapes) in Shapes)
        {
            Registered.Add((stack, _, _) =>
            {
                using var scope = NewDisposeScope();
                foreach (var (index, result) in shapes(new Call(name, stack)).Index())
                {
                    Tensor own = name.EndsWith('_') ? result : empty(result.shape, result.dtype, META);
                    _ = NewHandle(own.Handle, out nint handle);
                    Marshal.WriteIntPtr(stack, 8 * index, handle);
                }
            });
            Assert.Equal(0, AddKernel(library, name, Registered[^1]));
        }
    }

    [DllImport("torch_cpu", EntryPoint = "aoti_torch_library_init_impl", BestFitMapping = false)]
    private static extern int OpenLibrary(
        [MarshalAs(UnmanagedType.LPUTF8Str)] string space,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string device,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string file,
        uint line,
        out nint library);

    [DllImport("torch_cpu", EntryPoint = "aoti_torch_library_impl", BestFitMapping = false)]
    private static extern int AddKernel(nint library, [MarshalAs(UnmanagedType.LPUTF8Str)] string name, Kernel kernel);

    [DllImport("torch_cpu", EntryPoint = "aoti_torch_new_tensor_handle")]
    private static extern int NewHandle(nint tensor, out nint handle);

    /// <summary>A kernel's arguments. No exception may cross libtorch's frames, so errors are noted.</summary>
    private sealed class Call(string name, nint stack)
    {
        private readonly Dictionary<int, Tensor> owned = [];

        public Tensor this[int index]
        {
            get
            {
                if (!owned.TryGetValue(index, out Tensor? tensor))
                    owned[index] = tensor = Tensor.UnsafeCreateTensor((nint)Number(index));
                if (tensor.device_type == DeviceType.META)
                    return tensor;

                // A GPU takes a single number from the host.
                if (tensor.dim() > 0)
                    Errors.Add($"Argument {index} of {name} is on {tensor.device}.");
                return tensor.to(META);
            }
        }

        public long Number(int index) => Marshal.ReadInt64(stack, 8 * index);
    }
}
