-- a digiKam catalogue
-- A file of this folder names its catalogue, declares the tables and columns that it uses, and has one query.
-- needs Images(id, album, name, status, category)
-- needs Albums(id, albumRoot, relativePath)
-- needs ImageComments(imageid, type, language, comment)
-- may have AlbumRoots(id, identifier, specificPath)
-- may have ImageInformation(imageid, creationDate, rating)
-- may have ImageTags(imageid, tagid)
-- may have Tags(id, pid, name)
-- may have TagProperties(tagid, property)
-- may have ImageProperties(imageid, property, value)
-- may have ImageCopyright(imageid, property, value)
WITH RECURSIVE
  lineage(tag, id, name) AS (  -- each tag with itself and all above it
    SELECT id, id, name FROM Tags
    UNION SELECT lineage.tag, above.id, above.name
    FROM lineage JOIN Tags own ON own.id = lineage.id JOIN Tags above ON above.id = own.pid AND above.id > 0
  ),
  people(tag) AS (SELECT tagid FROM TagProperties WHERE property = 'person'),
  unwanted(tag) AS (  -- labels of colours and picks, and faces without names
    SELECT tag FROM lineage WHERE name = '_Digikam_Internal_Tags_'
    UNION SELECT tagid FROM TagProperties WHERE property IN ('unknownPerson', 'unconfirmedPerson', 'ignoredPerson')
  )
SELECT
  (SELECT comment FROM ImageComments WHERE imageid = i.id AND coalesce(type, 1) = 1 AND comment <> ''
   ORDER BY language LIKE 'en%' DESC, language = 'x-default' DESC) AS caption,
  (SELECT comment FROM ImageComments WHERE imageid = i.id AND type IN (2, 3) AND comment <> ''  -- 2 is a headline
   ORDER BY type DESC, language LIKE 'en%' DESC, language = 'x-default' DESC) AS title,
  (SELECT json_group_array(DISTINCT name) FROM ImageTags JOIN lineage ON tag = tagid
   WHERE imageid = i.id AND tag NOT IN unwanted AND tag NOT IN people) AS keywords,
  substr(about.creationDate, 1, 10) AS date,
  rtrim(volume_path(root.identifier) || coalesce(root.specificPath, ''), '/')
    || rtrim(album.relativePath, '/') || '/' || i.name AS image,
  (SELECT json_group_array(name) FROM ImageTags JOIN Tags ON Tags.id = tagid
   WHERE imageid = i.id AND tagid IN people AND tagid NOT IN unwanted) AS people,
  (SELECT json_group_array(value) FROM ImageProperties
   WHERE imageid = i.id AND property IN ('location', 'city', 'provinceState', 'country')) AS place,
  (SELECT value FROM ImageCopyright WHERE imageid = i.id AND property = 'creator') AS creator,
  nullif(max(about.rating, 0), 0) AS rating
FROM Images i
JOIN Albums album ON album.id = i.album
LEFT JOIN AlbumRoots root ON root.id = album.albumRoot
LEFT JOIN ImageInformation about ON about.imageid = i.id
WHERE coalesce(i.status, 1) = 1 AND coalesce(i.category, 1) = 1  -- neither in the wastebasket nor a video
