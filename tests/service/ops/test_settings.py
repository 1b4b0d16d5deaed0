from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from service.ops.settings import Settings, SettingsError, variable
from service.store.keys import stored_key


def test_settings_come_from_the_environment():
    settings = Settings.from_environment({"ASPIRA_MAX_SOLVE_SECONDS": "2.5", "ASPIRA_API_KEY": "secret\n"})
    assert settings.max_solve_seconds == 2.5
    assert settings.api_key.get_secret_value() == "secret"
    assert "secret" not in repr(settings)


def test_an_empty_key_is_no_key():
    assert Settings.from_environment({"ASPIRA_API_KEY": " "}).api_key is None


@pytest.mark.parametrize("value", ["soon", "0", "nan", "inf"])
def test_a_bad_setting_is_named_with_its_value(value):
    with pytest.raises(SettingsError, match=f"ASPIRA_MAX_SOLVE_SECONDS={value}: "):
        Settings.from_environment({"ASPIRA_MAX_SOLVE_SECONDS": value})


def test_a_key_that_cannot_be_sent_is_refused_without_being_shown():
    with pytest.raises(SettingsError, match="ASPIRA_API_KEY: ") as caught:
        Settings.from_environment({"ASPIRA_API_KEY": "sésame"})
    assert "sésame" not in str(caught.value)


def test_the_manual_has_every_setting():
    manual = (Path(__file__).parents[3] / "docs/deployment.md").read_text(encoding="utf-8")
    assert [field for field in Settings.model_fields if f"| `{variable(field)}` |" not in manual] == []


def test_servers_that_start_together_agree_on_one_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        keys = list(pool.map(stored_key, [tmp_path] * 8))
    assert len({key.value for key in keys}) == 1
    assert sum(key.is_new for key in keys) == 1
    assert [file.name for file in tmp_path.iterdir()] == ["api-key"]


def test_an_empty_key_file_does_not_open_the_service(tmp_path):
    (tmp_path / "api-key").write_text("\n")
    with pytest.raises(SettingsError, match="Delete it"):
        stored_key(tmp_path)


def test_an_unusable_data_folder_gives_the_remedy(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SettingsError, match="Set ASPIRA_API_KEY"):
        stored_key(tmp_path / "file" / "data")
