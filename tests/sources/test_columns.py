"""Which column plays which role, and what its values become."""

import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie import Caption
from marie.sources.common.dates import standard_date


@pytest.mark.parametrize(
    ("table", "chosen"),
    [
        (
            "FileName,ImageDescription,DateTimeOriginal\na.jpg,A dog,2019:06:08 10:00:00",
            "caption = imagedescription, date = datetimeoriginal, image = filename",
        ),
        (
            "dc:identifier,dc:title,dc:description,dc:subject\nx1,Mill,A mill by a weir,mills",
            "caption = dc:description, id = dc:identifier, title = dc:title, keywords = dc:subject",
        ),
        ("Photo #,Description,Caption\n1,Glass plate,A dog", "caption = caption, id = photo #"),
        (",text\n0,A dog\n1,A cat", "caption = text"),
        ("id,caption\na.jpg,A dog", "caption = caption, id = id, image = id"),
        ("Ref,Subject\nA/1,Men load hay on a cart", "caption = subject, id = ref"),
        ("caption_fr,caption_en\nUn chien,A dog", "caption = caption_en"),
        ("box_id,neg_no,caption\n1,4,A dog\n1,5,A cat", "caption = caption, id = neg_no"),
        ("caption,thumb_url,big\nA dog,http://example.org/s.jpg,b.jpg", "caption = caption, image = big"),
        ("caption,url\nA dog,http://example.org/page", "caption = caption"),
        ("title,physical description,date modified\nA mill,One print on card,2020", "title = title"),
        ("Acc. no.,caption,Era\n1979.3.14,A dog,1890s", "caption = caption, id = acc. no., date = era"),
        ("caption,Gift\nA dog,1979.3.14\nA cat,1979.3.15", "caption = caption"),
        ("caption,Scan date,Date\nA dog,2019-01-01,1931", "caption = caption, date = date"),
        ("caption,Taken,Date\nA dog,yes,1931", "caption = caption, date = date"),
        ("caption,Compass Ref,F Number\nA dog,W,8", "caption = caption"),
        ("text,summary\nhttp://example.org/1.txt,A dog", "caption = summary"),
        ("caption,tags,topics\nA dog,batch,dogs\nA cat,batch,cats", "caption = caption, keywords = topics"),
        ("caption a,caption b\nA dog.,a dog\nA cat.,A cat", "caption = caption a"),
    ],
)
def test_columns_are_found_by_name_and_contents_and_announced(read, table, chosen):
    assert read(table).told == f"photos.csv: {chosen}"


@pytest.mark.parametrize(
    "table",
    [
        "id,front,back\n1,A dog on a wall,Given by the family\n2,A cat in a tree,Bought at a sale",
        "id,caption 1,caption 2\n1,A dog,A hound",
        "id,width,height\n1,20,30",
    ],
)
def test_a_doubt_stops_with_the_columns_listed_and_a_flag_settles_it(read, table):
    header = table.partition("\n")[0].split(",")
    result = read(table)
    assert (result.captions, result.report.errors) == ([], 1)
    assert "--caption" in result.told and ", ".join(header) in result.told
    assert read(table, columns={"caption": header[2].upper()}).texts[0] == table.split("\n")[1].split(",")[2]


def test_flags_override_and_are_checked(read):
    table = "id,code,caption,title\n1,k7,A dog,Rex"
    captions = read(table, columns={"id": "code", "title": ""}, id_prefix="box/").captions
    assert captions == [Caption("box/k7", "A dog", fields={"id": "1", "title": "Rex"})]
    assert "no column 'words' for --caption" in read(table, columns={"caption": "words"}).told


def test_a_row_without_a_caption_falls_back_or_is_counted(read):
    result = read("id,caption,description,title\n1,A dog,,\n2,NA,A cat,\n3,,,A mill\n4,,,\n")
    assert (result.texts, result.report.uncaptioned) == (["A dog", "A cat", "A mill"], 1)


@pytest.mark.parametrize(
    "cell",
    ["dog; old mill", "dog, old mill", "dog|old mill|dog", "['dog', 'old mill']", '[""dog"", ""old mill""]'],
)
def test_keywords_with_any_separator(read, cell):
    assert read(f'caption,tags\nA dog,"{cell}"').captions[0].keywords == ("dog", "old mill")


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        (["03/04/1950", "25/12/1950"], ["1950-04-03", "1950-12-25"]),
        (["03/04/1950", "12/25/1950"], ["1950-03-04", "1950-12-25"]),
        (["3.4.1950", "1950/04/03", "19500403", "1950:04:03 10:00:00", "18356"], ["1950-04-03"] * 5),
        (
            ["1560000000", "1950.0", "c. 1930-1950", "1970/1999"],
            ["2019-06-08", "1950", "c. 1930-1950", "1970/1999"],
        ),
    ],
)
def test_dates_in_figures_are_read_by_their_column(read, cells, dates):
    result = read("caption,date\n" + "".join(f"A dog,{cell}\n" for cell in cells))
    assert [caption.date for caption in result.captions] == dates


def test_dates_that_could_be_either_are_not_guessed(read):
    table = "caption,date\nA dog,03/04/1950"
    assert read(table).captions[0].date == "03/04/1950" and "--date-order" in read(table).told
    assert "--date-order" not in read("caption,date\nA dog,13/04/1950\nA cat,04/14/1950").told
    assert read(table, date_order="dmy").captions[0].date == "1950-04-03"


def test_a_date_may_be_spread_over_columns(read):
    captions = read("caption,year,month,day\nA,1942,3,NA\nB,1942,May,9\nC,NA,NA,NA").captions
    assert [caption.date for caption in captions] == ["1942-03", "1942-05-09", None]


def test_images_are_found_from_the_file_or_the_flag(read, tmp_path):
    (photo := tmp_path / "work" / "images" / "a 1.jpg").parent.mkdir()
    photo.touch()
    table = "caption,file\nA dog,a 1.jpg\nA cat,b.jpg"
    assert [caption.image for caption in read(table).captions] == [str(photo), "b.jpg"]
    assert read(table, images="https://example.org/p/").captions[0].image == "https://example.org/p/a%201.jpg"
    assert read(table, images=str(tmp_path)).captions[1].image == str(tmp_path / "b.jpg")


def test_made_up_ids_do_not_depend_on_the_order_and_keep_twins_apart(read):
    first, second = read("A dog\nA cat\nA dog", "a.txt"), read("A hen\nA cat\nA dog\nA dog", "a.txt")
    assert len(set(first.ids)) == 3 and set(first.ids) < set(second.ids)


def test_rows_that_share_an_id_are_all_kept_and_announced(read):
    result = read("id,caption\n1,A dog\n1#2,A hen\n1,A cat\n1,A dog")
    assert dict(zip(result.ids, result.texts, strict=True)) == {
        "1": "A dog",
        "1#2": "A hen",
        "1#2#2": "A cat",
    }
    assert "an id that an earlier row has" in result.told and "line 5: it repeats" in result.told


@pytest.mark.parametrize(
    ("table", "role", "column", "ground"),
    [
        ("id,Scene\n1,Men load hay on a cart", "caption", "scene", "values"),
        ("caption,Neg\nA dog,K12\nA cat,K13", "id", "neg", "values"),
        ("caption,Seen\nA dog,c. 1930\nA cat,May 1931", "date", "seen", "values"),
        ("id,caption\n1,4471\n2,4472", "caption", "caption", "name"),
        ("id,description\n" + "".join(f"{n},Print\n" for n in range(12)), "caption", "description", "name"),
    ],
)
def test_a_weak_guess_is_told_with_the_flag_that_settles_it(read, table, role, column, ground):
    told = read(table).told
    assert f"{role} = {column} is a guess from the {ground} alone" in told and f"with --{role}." in told
    assert "guess" not in read(table, columns={role: column}).told


@pytest.mark.parametrize(
    ("cell", "kept"),
    [
        ("17081962", "1962-08-17"),
        ("08171962", "1962-08-17"),
        ("8171962", "1962-08-17"),
        ("20111962", "1962-11-20"),
        ("19620800", "1962-08"),
        ("17/08/1962 4:05 pm", "1962-08-17"),
        *((cell, cell) for cell in ("19621970", "1962.08.40", "1962/08/17 (about)", "17/08/1962 18/08/1962")),
    ],
)
def test_only_a_whole_cell_is_rewritten_and_its_original_is_kept(read, cell, kept):
    (caption,) = read(f"caption,date\nA dog,{cell}").captions
    assert (caption.date, caption.fields) == (kept, {} if cell == kept else {"date as written": cell})


@given(st.dates(date(1840, 1, 1), date(2040, 1, 1)), st.sampled_from(["", "/", "."]), st.permutations("dm"))
def test_a_day_in_figures_reads_back(day, joint, order):
    for parts in ([*order, "Y"], "Ymd"):
        text = day.strftime(joint.join(f"%{part}" for part in parts))
        assert standard_date(text, "".join(order) + "y") == day.isoformat()


def test_dates_that_are_not_understood_are_reported(read):
    result = read("caption,date\nA,1931\nB,n.d.\nC,[undated]\nD,the war years\nE,194X")
    assert "1 date was not understood ('the war years')" in result.told
    assert result.captions[3].date == "the war years"


@pytest.mark.parametrize(
    "images",
    [("a.jpg", "b 2.png"), ("Tea, cake.jpg", "b.jpg"), ("http://example.org/1?a,b", "http://example.org/2")],
)
@pytest.mark.parametrize("joint", [",", "; ", "|", "\n"])
def test_the_first_of_several_images_is_shown_and_the_others_are_kept(read, images, joint):
    (caption,) = read(f'caption,image\nA dog,"{joint.join(images)}"').captions
    assert (caption.id, caption.image, caption.fields) == (
        images[0],
        images[0],
        {"other images": [images[1]]},
    )


def test_other_languages_are_kept(read):
    wordings = {"en": "A dog", "cy": "Ci"}
    (caption,) = read(json.dumps([{"id": 1, "caption": wordings}]), "a.json").captions
    assert (caption.text, caption.fields) == ("A dog", {"caption as written": wordings})


def test_an_inverted_name_is_one_keyword(read):
    (caption,) = read('caption,keywords\nA dog,"Tindall, Mary, 1880-1951, dogs"').captions
    assert caption.keywords == ("Tindall, Mary, 1880-1951", "dogs")
