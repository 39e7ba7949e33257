"""The cut's network and its training. src/contrast/cut.c computes the same from the weights that `export` writes."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy, silu

from .table import Table
from .tasks import UNCHANGED

UNITS = 16
EPOCHS = 12
BATCH = 96
LEARNING_RATE = 0.01
WEIGHT_DECAY = 0.1
# A size is a right answer in proportion to exp(F1 / TEMPERATURE).
TEMPERATURE = 0.06


@dataclass(frozen=True)
class Cut:
    """For each search, the chance of each size, the place of the chosen one, and each stretch's probability."""

    chances: Tensor
    chosen: Tensor
    probabilities: Tensor


def stretches(cumulative: Tensor) -> Tensor:
    """What each size adds to the one before it."""
    return cumulative.diff(dim=1, prepend=torch.zeros(len(cumulative), 1))


class Network(nn.Module):  # type: ignore[misc, unused-ignore]
    def __init__(self, terms: Tensor) -> None:
        """`terms` are a sample of the inputs, by which all inputs are standardised."""
        super().__init__()
        self.mean, self.std = terms.mean(0), terms.std(0) * 2
        self.size_layer, self.size_output = nn.Linear(terms.shape[1], UNITS), nn.Linear(UNITS, 1)
        self.member_layer, self.member_output = nn.Linear(2 * UNITS + 2, UNITS), nn.Linear(UNITS, 1)
        # The estimated recall counts the probabilities beyond the cut by this factor.
        self.beyond_factor = 1.0

    def weigh_sizes(self, terms: Tensor, valid: Tensor) -> tuple[Tensor, Tensor]:
        """Returns the hidden units and the log chance of each size."""
        units = silu(self.size_layer((terms - self.mean) / self.std))
        return units, self.size_output(units)[..., 0].masked_fill(~valid, -1e4).log_softmax(1)

    def forward(self, terms: Tensor, valid: Tensor, rows: Tensor) -> Cut:
        with torch.no_grad():
            units, log_chances = self.weigh_sizes(terms, valid)
            chances = log_chances.exp()
            overlaps = 2 * torch.minimum(rows[:, :, None], rows[:, None]) / (rows[:, :, None] + rows[:, None])
            chosen = (overlaps @ chances[..., None])[..., 0].masked_fill(~valid, -1).argmax(1, keepdim=True)
            reaches = (1 - chances.cumsum(1) + chances).logit(1e-3)
            margin = (rows.gather(1, chosen) / rows).log().clamp(-5, 5)
            summary = (chances[..., None] * units).sum(1, keepdim=True).expand_as(units)
            inputs = torch.cat([units, summary, reaches[..., None] / 3, margin[..., None] / 2], 2)
        probabilities = self.member_output(silu(self.member_layer(inputs)))[..., 0].sigmoid()
        return Cut(chances, chosen, probabilities.cummin(1).values)

    def cut(self, table: Table, searches: Tensor) -> Cut:
        return self.forward(table.terms[searches], table.valid[searches], table.rows[searches])

    def export(self) -> str:
        """The initialiser of a kin_cut_weights, with the standardisation folded into the first layer."""

        def numbers(values: Tensor) -> str:
            return "{" + ", ".join(f"{value:.5g}" for value in values.tolist()) + "}"

        def layer(weights: Tensor, biases: Tensor) -> str:
            return (
                "{\n" + "".join(f"    {numbers(unit)},\n" for unit in torch.cat([weights, biases[:, None]], 1)) + "},\n"
            )

        first = self.size_layer.weight / self.std
        return (
            layer(first, self.size_layer.bias - first @ self.mean)
            + f"{numbers(torch.cat([self.size_output.weight[0], self.size_output.bias]))},\n"
            + layer(self.member_layer.weight, self.member_layer.bias)
            + f"{numbers(torch.cat([self.member_output.weight[0], self.member_output.bias]))},\n"
            + f"{self.beyond_factor:.3g},\n"
        )


def size_loss(network: Network, table: Table, searches: Tensor) -> Tensor:
    valid = table.valid[searches]
    target = (table.f1[searches] / TEMPERATURE).masked_fill(~valid, -1e4).softmax(1)
    return -(target * network.weigh_sizes(table.terms[searches], valid)[1]).sum(1)


def member_loss(network: Network, table: Table, searches: Tensor) -> Tensor:
    """Every search's matches weigh 1 together, and each doubling of the rank beyond them about as much."""
    cut, rows = network.cut(table, searches), table.rows[searches]
    lengths = stretches(rows)
    shares = stretches(table.true_positives[searches]) / lengths.clamp(min=1)
    weights = lengths / torch.maximum(rows, rows.gather(1, cut.chosen))
    return binary_cross_entropy(cut.probabilities, shares, weights, reduction="none").sum(1)


def estimates(cut: Cut, rows: Tensor, beyond_factor: float) -> tuple[Tensor, Tensor]:
    """Each search's estimated precision and recall."""
    expected = (cut.probabilities * stretches(rows)).cumsum(1)
    found = expected.gather(1, cut.chosen)[:, 0]
    return found / rows.gather(1, cut.chosen)[:, 0], found / (found + beyond_factor * (expected[:, -1] - found))


def fit_beyond_factor(network: Network, table: Table, searches: Tensor) -> float:
    """A mean of ratios is not the ratio of the means: a set that may be far larger has many expected members, yet a
    good recall in most searches. So the factor is chosen, by bisection, to make the mean estimate right."""
    cut, rows = network.cut(table, searches), table.rows[searches]
    recall = (table.true_positives[searches].gather(1, cut.chosen)[:, 0] / table.positives[searches]).mean()
    low, high = 0.0, 2.0
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (middle, high) if estimates(cut, rows, middle)[1].mean() > recall else (low, middle)
    return low


def train(table: Table, searches: Tensor, importance: Tensor) -> Network:
    """Fits the sizes first, and then the probabilities, which leave the sizes as they are."""
    torch.manual_seed(0)
    network = Network(table.terms[searches][table.valid[searches]])
    for loss, epochs in ((size_loss, EPOCHS), (member_loss, EPOCHS // 2)):
        optimiser = torch.optim.AdamW(network.parameters(), weight_decay=WEIGHT_DECAY)
        steps = epochs * -(-len(searches) // BATCH)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, total_steps=steps)
        for _ in range(epochs):
            for batch in searches[torch.randperm(len(searches))].split(BATCH):
                optimiser.zero_grad()
                torch.autograd.backward((loss(network, table, batch) * importance[batch]).mean())
                optimiser.step()
                schedule.step()
    typical = torch.tensor((table.kinds == UNCHANGED) & (table.example_counts > 2))
    with torch.no_grad():
        network.beyond_factor = fit_beyond_factor(network, table, searches[typical[searches]])
    return network
