"""The package that `generate --python` writes for examples/library/library.exp."""

import lending
import pytest


@pytest.fixture
def model():
    library = lending.Model(lending.SCHEMAS[0])
    book = library.create_entity("book", title="Flatland", shelf_mark="A1")
    library.create_entity(lending.entities.loan, member="A. Square", lent=[book], period=28, renewals=1)
    return library


def test_explicit_derived_and_inverse_attributes_are_read(model):
    (book,) = model.by_type("book")
    (loan,) = book.loans
    assert (loan.member, loan.lent, loan.total_period) == ("A. Square", (book,), 56)


def test_the_rules_of_the_schema_run(model, tmp_path):
    assert model.validate() == []
    model.by_type("loan")[0].renewals = 3
    model.write(tmp_path / "loans.stp")
    assert [row["rule"] for row in lending.open(tmp_path / "loans.stp").validate()] == ["loan.within_limit"]


def test_a_required_attribute_must_be_given(model):
    with pytest.raises(lending.RefusedError, match="shelf_mark"):
        model.create_entity("book", title="Sphereland")
    assert len(model) == 2
