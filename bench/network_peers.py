"""A network that Solvane has trained, with the same weights for MLServer and ONNX Runtime."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import onnxruntime
from onnx import helper, numpy_helper

from servers import MLSERVER
from turbines import Reading

Layer = tuple[Any, Any]  # weights, from by to, and biases

# Run by MLServer's own Python, as a pickle must be read by the version that wrote it.
PICKLER = """
import json, sys, joblib, numpy, sklearn.neural_network
layers = json.load(sys.stdin)
model = sklearn.neural_network.MLPRegressor(activation="tanh")
model.coefs_, model.intercepts_ = ([numpy.array(part) for part in side] for side in zip(*layers))
model.n_layers_, model.n_outputs_, model.out_activation_ = len(layers) + 1, 1, "identity"
joblib.dump(model, sys.argv[1])
"""


def first_form(model_file: Path) -> dict[str, Any]:
    return dict(json.loads(model_file.read_text())["forms"][0])


def columns_of(form: dict[str, Any], readings: list[Reading]) -> Any:
    """A row for each reading, as its family sees it. The peers are spared this work."""
    columns = []
    for each in form["inputs"]:
        values = np.clip([reading[each["name"]] for reading in readings], each["low"], each["high"])
        is_split = each["name"] == "wind_direction" and form["family"] != "spline"
        columns += (
            [np.sin(np.radians(values)), np.cos(np.radians(values))] if is_split else [values]
        )
    return np.column_stack(columns)


def layers_of(form: dict[str, Any]) -> list[Layer]:
    """With the scaling of the inputs and the output folded in, which is faster for the peers."""
    means, deviations, hidden, rest = (
        np.array(form["parameters"][key]) for key in ("means", "deviations", "hidden", "weights")
    )
    widths = [len(means) - 1, *map(int, hidden), 1]
    layers = []
    for before, after in zip(widths, widths[1:]):
        weights, biases, rest = np.split(rest, [before * after, (before + 1) * after])
        layers.append((weights.reshape(after, before).T, biases))
    weights = layers[0][0] / deviations[:-1, None]
    layers[0] = (weights, layers[0][1] - means[:-1] @ weights)
    layers[-1] = (layers[-1][0] * deviations[-1], layers[-1][1] * deviations[-1] + means[-1])
    return layers


def write_for_mlserver(layers: list[Layer], folder: Path, name: str) -> None:
    folder.mkdir()
    listed = json.dumps([[weights.tolist(), biases.tolist()] for weights, biases in layers])
    command = [str(MLSERVER / "python"), "-c", PICKLER, str(folder / "model.joblib")]
    subprocess.run(command, input=listed, text=True, check=True)
    settings = {"name": name, "implementation": "mlserver_sklearn.SKLearnModel"}
    (folder / "model-settings.json").write_text(json.dumps(settings))


def onnx_session(layers: list[Layer], number: Any) -> Any:
    """On one thread, with every optimisation. Its input is "x0" and its output "y"."""
    nodes, constants = [], []
    for place, (weights, biases) in enumerate(layers):
        constants.append(numpy_helper.from_array(weights.astype(number), f"w{place}"))
        constants.append(numpy_helper.from_array(biases.astype(number), f"b{place}"))
        total = "y" if place == len(layers) - 1 else f"sum{place}"
        nodes.append(helper.make_node("Gemm", [f"x{place}", f"w{place}", f"b{place}"], [total]))
        if total != "y":
            nodes.append(helper.make_node("Tanh", [total], [f"x{place + 1}"]))
    kind = helper.np_dtype_to_tensor_dtype(np.dtype(number))
    taken = helper.make_tensor_value_info("x0", kind, [None, len(layers[0][0])])
    given = helper.make_tensor_value_info("y", kind, [None, 1])
    graph = helper.make_graph(nodes, "network", [taken], [given], constants)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    onnx.checker.check_model(model)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_ALL
    return onnxruntime.InferenceSession(
        model.SerializeToString(), options, providers=["CPUExecutionProvider"]
    )
